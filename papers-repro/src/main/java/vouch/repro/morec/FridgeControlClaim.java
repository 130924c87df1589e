package vouch.repro.morec;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import vouch.method.Lesson;
import vouch.neural.DynamicsReward;
import vouch.neural.online.Ppo;
import vouch.policy.Policy;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.models.Returns;
import vouch.repro.models.Sheet;
import vouch.repro.models.Trial;
import vouch.simulation.Environment;
import vouch.simulation.TransitionFilter;

/** PPO in each model of the refrigerator. Its policy sees the temperature alone. */
final class FridgeControlClaim {
    private static final Claim CONTROLS = Claim.onSubstitute(
            4,
            "Tables 1 and 9",
            "A policy from the filtered or the tuned model controls the refrigerator, and one from the "
                    + "plain model fails",
            "−78 and −74, to −270 for the logging policy and −640 without either",
            "The filtered and the tuned model's policies each beat the logging policy and the plain model's.",
            Fridge.SUBSTITUTE
                    + " Four seeds, 20 discriminators, and PPO with 2 × 32 units on 100,000 steps at a discount of "
                    + "0.9.");

    private static final List<String> POLICIES = List.of("filtered", "tuned", "unfiltered", "logger", "true task");

    private FridgeControlClaim() {}

    private static Map<String, Double> trial(Trial trial) {
        Fridge fridge = Fridge.of(trial);
        DynamicsReward reward = trial.fit("reward", fridge.rewardTrainer(20, 10), fridge.log());
        Ppo ppo = fridge.ppo();
        Map<String, Double> found = new HashMap<>();
        Map.of(
                        "filtered", fridge.model().filtered(TransitionFilter.by(reward)),
                        "unfiltered", fridge.model(),
                        "true task", fridge.task().dynamics())
                .forEach((name, model) -> {
                    Environment world = model.environment(fridge.log()).withMargin(Double.POSITIVE_INFINITY);
                    Policy policy = trial.learn(name, ppo, Lesson.of(world).discount(Fridge.DISCOUNT))
                            .policy();
                    found.put(name, trial.score(policy, fridge.task(), 1));
                });
        Policy tuned = trial.learn(
                        "tuned",
                        fridge.tuner(reward, 100),
                        Lesson.of(fridge.log()).discount(Fridge.DISCOUNT))
                .policy();
        found.put("tuned", trial.score(tuned, fridge.task(), 1));
        found.put("floor", trial.floor(fridge.log(), fridge.task(), 1));
        found.put("logger", Trial.returns(fridge.log()).getAverage());
        return found;
    }

    static void run(Study study, Sheet freezer) {
        Sheet sheet = Sheet.of(
                study,
                "fridge control",
                Trial.count(study),
                Sheet.joined(POLICIES, List.of("floor")),
                FridgeControlClaim::trial);
        POLICIES.forEach(name -> sheet.plot(study, "control", "policy,of", name, name, "return"));
        new Returns(sheet.get("filtered"), sheet.get("floor"))
                .judge(
                        study,
                        CONTROLS,
                        "Returns: " + sheet.told("%s", POLICIES),
                        Stream.of("filtered", "tuned")
                                .flatMap(name ->
                                        Stream.of("logger", "unfiltered").map(other -> sheet.lead(name, other)))
                                .toList(),
                        "Both policies do beat the logging policy by far, and earn what PPO earns in the true "
                                + "task. But the plain model's seldom fails: the seeds give "
                                + sheet.each("%s", List.of("unfiltered"))
                                + ". The model's errors, about 0.3 °C over the whole grid, are small near the "
                                + "target. With the target at −8 °C, far below the log, the returns are "
                                + freezer.told("%s return", Freezer.WORLDS) + ", and the filter gains "
                                + Sheet.told(freezer.lead("filtered return", "unfiltered return"))
                                + ". There PPO's own noise hides any difference.");
    }
}
