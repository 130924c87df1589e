package vouch.repro.mopo;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import vouch.api.Learning;
import vouch.bounds.Sample;
import vouch.gymnasium.Gymnasium;
import vouch.gymnasium.Locomotion;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.neural.Ensemble;
import vouch.neural.Neural;
import vouch.neural.NeuralLearner;
import vouch.policy.Policy;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.models.ReplayRun;
import vouch.repro.models.ReplayTask;
import vouch.repro.models.ReplayTrial;
import vouch.repro.models.Returns;
import vouch.repro.models.Sheet;
import vouch.repro.models.Steps;
import vouch.repro.models.Trial;
import vouch.selection.Agreement;
import vouch.simulation.Prediction;
import vouch.simulation.Uncertainty;

/** SAC, MBPO and MOPO on the replay log of HalfCheetah. */
final class CheetahClaims {
    private static final String SETTING = ReplayTrial.SETTING
            + " The learners have their defaults, with the paper's networks, rollouts and weight, but 50,000 "
            + "updates in place of a million.";

    private static final Claim MODEL_HELPS = Claim.onSubstitute(
                    1,
                    "Table 1",
                    "On a fixed log, learning in a model beats plain SAC",
                    "Mean scores of 23.5 and 4.1 over D4RL, and 47.3 and −2.4 on HalfCheetah's replay log",
                    "MBPO beats SAC.",
                    SETTING)
            .revised(ReplayTrial.MOVED);

    private static final Claim PENALTY_HELPS = Claim.onSubstitute(
                    2,
                    "Table 1",
                    "The penalty helps",
                    "A mean score of 36.7 to MBPO's 23.5, and 53.1 to 47.3 on HalfCheetah's replay log",
                    "On HalfCheetah, MOPO beats MBPO. SlipRunner is only reported.",
                    SETTING)
            .revised(ReplayTrial.MOVED);

    static final List<String> MEASURES = List.of("largest deviation", "mean deviation", "disagreement");
    private static final List<String> LEARNERS = List.of("SAC", "MBPO", "MOPO");
    private static final int UPDATES = 50_000;

    private CheetahClaims() {}

    /** Also measures how well each uncertainty ranks the true errors. */
    static Sheet run(Study study) {
        Sheet sheet = Sheet.replayed(
                study,
                "replay",
                ReplayTask.HALF_CHEETAH,
                Sheet.joined(
                        Sheet.crossed(LEARNERS, List.of("return", "critic", "value")),
                        MEASURES,
                        List.of("log", "floor")),
                CheetahClaims::trial);
        for (String learner : LEARNERS) {
            sheet.plot(study, "cheetah", "learner,of", learner + " return", learner, "return");
            double[] truths = sheet.get(learner + " value").values();
            double[] claims = sheet.get(learner + " critic").values();
            IntStream.range(0, truths.length)
                    .forEach(i -> study.plot("critics", "learner,truth,critic", learner, truths[i], claims[i]));
        }
        sheet.plot(study, "cheetah", "learner,of", "log", "the log's mean", "return");
        MEASURES.forEach(measure -> sheet.plot(study, "uncertainty", "measure,of", measure, measure, "Spearman"));
        return sheet;
    }

    static void judge(Study study, Sheet sheet, String onRunner) {
        new Returns(sheet.get("MBPO return"), sheet.get("floor"))
                .judge(
                        study,
                        MODEL_HELPS,
                        "Returns: " + sheet.told("%s return", LEARNERS)
                                + ". The critics' mean values on their batches are "
                                + sheet.told("%s critic", LEARNERS)
                                + ". From the start, the true discounted returns are "
                                + sheet.told("%s value", LEARNERS),
                        List.of(sheet.lead("MBPO return", "SAC return")),
                        "The seeds give " + sheet.each("%s return", LEARNERS.subList(0, 2))
                                + ". So the order is the paper's, but SAC does not collapse here, and three "
                                + "seeds leave the interval wide. Its critic has had a twentieth of the "
                                + "paper's updates in which to diverge.");
        Sample gain = sheet.lead("MOPO return", "MBPO return");
        new Returns(sheet.get("MOPO return"), sheet.get("floor"))
                .judge(
                        study,
                        PENALTY_HELPS,
                        "On HalfCheetah MOPO leads MBPO by " + Sheet.told(gain) + ". " + onRunner,
                        List.of(gain),
                        "The seeds give " + sheet.each("%s return", LEARNERS.subList(1, 3))
                                + ". MBPO's values do not run away on this log, so the penalty has little to "
                                + "correct, and it takes about three quarters of the synthetic reward. "
                                + "The paper's own lead on this log is within its deviation "
                                + "over seeds. On SlipRunner, where the model misses a "
                                + "fall, the penalty more than doubles the return.");
    }

    private static Map<String, Double> trial(ReplayTrial replay) {
        List<NeuralLearner<?>> learners = List.of(
                replay.shortened(Neural.sac(), UPDATES),
                replay.inModel(Neural.mbpo(), UPDATES),
                replay.inModel(Neural.mopo(), UPDATES));
        Map<String, Double> found =
                new HashMap<>(Map.of("log", Trial.returns(replay.log()).getAverage(), "floor", replay.floor()));
        Gymnasium world = Locomotion.halfCheetah()
                .environment()
                .withTimeLimit(replay.run().task().horizon());
        for (String name : LEARNERS) {
            NeuralLearner<?> learner = learners.get(LEARNERS.indexOf(name));
            Learning learned = replay.run().learn(learner.name(), learner);
            found.put(name + " return", learned.curve(ReplayRun.SCORE).last());
            found.put(name + " value", replay.trial().score(learned.policy(), world.withDiscount(0.99), 5));
            found.put(name + " critic", learned.curve("value").last());
            if (name.equals("MBPO")) {
                correlate(replay.ensemble(), world, replay.log(), learned.policy(), replay.trial(), found);
            }
        }
        return found;
    }

    /** At logged states with the policy's actions, which is where its rollouts start. */
    private static void correlate(
            Ensemble model, Gymnasium world, Log log, Policy policy, Trial trial, Map<String, Double> found) {
        List<State> states = Steps.of(log, trial.study().size("cheetah.probedStates", 4, 500, 5_000))
                .states();
        List<RandomGenerator> randoms = trial.randoms(states.size());
        List<Action> actions = states.stream()
                .map(state -> policy.at(state).sample(randoms.get(0)))
                .toList();
        double[] errors = Steps.of(world.dynamics(), states, actions, trial)
                .errors(model.predict(states, actions, randoms).stream()
                        .map(members -> State.of(log.states(), log.actions(), 0, Prediction.average(members)))
                        .toList());
        List<Uncertainty> measures =
                List.of(Uncertainty.LARGEST_DEVIATION, Uncertainty.MEAN_DEVIATION, Uncertainty.DISAGREEMENT);
        MEASURES.forEach(name -> found.put(
                name,
                Agreement.of(measures.get(MEASURES.indexOf(name)).of(model, states, actions, randoms), errors)
                        .spearman()
                        .orElse(0)));
    }

    /** A reader's learner on the same log. */
    static void enter(Study study, String name, Learner learner) {
        ReplayTask task = ReplayTask.HALF_CHEETAH.in(study);
        Sheet.plotOne(
                study,
                "cheetah",
                "cheetah",
                trial -> task.score(
                        trial.learn(name, learner, Lesson.of(task.log().get())).policy()),
                name);
    }
}
