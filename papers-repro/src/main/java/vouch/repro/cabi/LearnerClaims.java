package vouch.repro.cabi;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import vouch.environments.MarkovTask;
import vouch.log.Log;
import vouch.method.Learner;
import vouch.neural.Neural;
import vouch.neural.ReplayLearner;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.models.Returns;
import vouch.repro.models.Sheet;
import vouch.repro.models.Trial;
import vouch.simulation.DoubleCheck;

/** What the larger log does for a learner. */
final class LearnerClaims {
    private static final String SETTING =
            "Four seeds. RiskWorld has 2,000 steps, and learners of 2 × 64 units with 5,000 updates. "
                    + "Batches have 70% real steps, which was not tuned, and the baselines share every setting.";
    private static final Claim CHECK = Claim.onSubstitute(
                    4,
                    "Table 2",
                    "The check is what helps",
                    "Totals of 520.6 forwards, 526.5 backwards, 529.2 for both unchecked, and 607.0 for CABI",
                    "With buffers of equal size, TD3+BC's return with CABI beats those with forward steps, "
                            + "backward steps and both unchecked.",
                    SETTING)
            .revised("It compared errors, where the paper compares returns.");
    private static final List<String> LEARNERS = List.of("TD3+BC", "IQL", "BCQ");
    private static final List<String> BUFFERS = List.of("forward", "backward", "BOMI", "CABI", "penalised");
    private static final List<String> PAIR = List.of("alone", "CABI");

    private LearnerClaims() {}

    private static <L extends ReplayLearner<L>> L small(Trial trial, L paper) {
        return trial.sized(
                paper.updates(1_000_000),
                full -> full.device("jvm")
                        .network(Neural.mlp(64, 64))
                        .batchSize(
                                Math.min(128, Integer.parseInt(full.settings().getOrDefault("batchSize", ""))))
                        .learningRate(1e-3)
                        .updates(5_000));
    }

    private static Map<String, Double> risk(Trial trial) {
        MarkovTask world = world(trial);
        Log log = log(trial);
        DoubleCheck learned = CabiPaper.fit(trial, log, 64);
        Map<String, Double> found = new HashMap<>(Map.of("goal steps", (double) IntStream.range(0, log.steps())
                .filter(row -> log.reward(row) > 0)
                .count()));
        found.put("floor", trial.floor(log, world, 10));
        List<ReplayLearner<?>> learners = List.of(
                HopperClaims.learner(trial, 64, 5_000),
                small(trial, Neural.iql().rewardScale(1)),
                small(trial, Neural.bcq().rewardScale(1)));
        LEARNERS.forEach(name ->
                found.put(name + " alone", trial.score(name, learners.get(LEARNERS.indexOf(name)), log, world, 10)));
        for (String buffer : BUFFERS) {
            DoubleCheck check = CabiPaper.arm(learned, buffer);
            Log larger = check.augment(log, trial.seed("imagine"));
            found.put(
                    buffer + " error",
                    CabiPaper.error(CabiPaper.kept(check, log, trial, log.steps()), world.dynamics(), trial));
            for (String name : buffer.equals("CABI") ? LEARNERS : LEARNERS.subList(0, 1)) {
                found.put(
                        name + " " + buffer,
                        trial.score(
                                name + buffer,
                                learners.get(LEARNERS.indexOf(name)).realShare(0.7),
                                larger,
                                world,
                                10));
            }
        }
        return found;
    }

    static void run(Study study) {
        Sheet risk = Sheet.of(
                study,
                "risk world",
                Trial.count(study),
                Sheet.joined(
                        Sheet.crossed(LEARNERS, PAIR),
                        Sheet.crossed(List.of("TD3+BC"), BUFFERS),
                        Sheet.crossed(BUFFERS, List.of("error")),
                        List.of("goal steps", "floor")),
                LearnerClaims::risk);
        PAIR.forEach(log ->
                LEARNERS.forEach(name -> risk.plot(study, "learners", "learner,log", name + " " + log, name, log)));
        BUFFERS.forEach(buffer -> risk.plot(study, "buffers", "buffer,learner", "TD3+BC " + buffer, buffer, "TD3+BC"));
        CheetahClaim.run(study, risk.told("%s", Sheet.crossed(LEARNERS, PAIR)));
        new Returns(risk.get("TD3+BC CABI"), risk.get("floor"))
                .judge(
                        study,
                        CHECK,
                        "Errors: " + risk.told("%s error", BUFFERS.subList(0, 4)) + ". Returns: "
                                + risk.told("TD3+BC %s", BUFFERS)
                                + ". The last has the penalty of the authors' program",
                        BUFFERS.subList(0, 3).stream()
                                .map(buffer -> risk.lead("TD3+BC CABI", "TD3+BC " + buffer))
                                .toList());
    }

    private static MarkovTask world(Trial trial) {
        return MarkovTask.riskWorld().withTimeLimit(trial.study().size("riskWorld.horizon", 3, 300, 300));
    }

    private static Log log(Trial trial) {
        return CabiPaper.riskWorld(trial, trial.study().size("riskWorld.steps", 100, 2_000, 2_000));
    }

    /** A reader's learner on RiskWorld, without and with CABI's steps. It weighs those as it was set to. */
    static void enter(Study study, String name, Learner learner) {
        Sheet sheet = Sheet.of(study, "risk world", Trial.count(study), PAIR, trial -> {
            Log log = log(trial);
            Log larger = CabiPaper.fit(trial, log, 64).augment(log, trial.seed("imagine"));
            return Map.of(
                    "alone",
                    trial.score(name, learner, log, world(trial), 10),
                    "CABI",
                    trial.score(name + "CABI", learner, larger, world(trial), 10));
        });
        PAIR.forEach(log -> sheet.plot(study, "learners", "learner,log", log, name, log));
    }
}
