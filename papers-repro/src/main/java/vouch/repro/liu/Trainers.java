package vouch.repro.liu;

import java.util.Comparator;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.Seeds;
import vouch.environments.ExogenousTask;
import vouch.learning.ExogenousIteration;
import vouch.learning.Learners;
import vouch.log.Log;
import vouch.log.Recorder;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.neural.Neural;
import vouch.neural.NeuralLearner;
import vouch.neural.offline.Cql;
import vouch.neural.offline.Iql;
import vouch.neural.offline.NeuralFqi;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.repro.Checkpoints;
import vouch.repro.Study;
import vouch.simulation.Endogenous;

/**
 * The learners of chapter 5 for one task. All the networks have the same form and number of updates.
 *
 * @param rewardScale brings the task's values near 1
 */
record Trainers(
        Study study, ExogenousTask task, double discount, double rewardScale, int iterations, int updates, long seed) {
    static final String SMALLER =
            "Six runs, not 30. As in the thesis, networks have 128 hidden units, 100 iterations and a "
                    + "learning rate of 0.001. That rate is annealed over 8,000 updates, and no other is "
                    + "tried. FQI-AIR is the sampled form.";

    static final String OWN_RATE =
            "The learning rate was 0.02, far above the thesis's, and the criterion had no measure of "
                    + "error or passed ties.";

    Trainers(Study study, ExogenousTask task, double discount, double rewardScale, long seed) {
        this(
                study,
                task,
                discount,
                rewardScale,
                study.size("learners.iterations", 1, 100, 100),
                study.size("learners.updates", 2, 8_000, 100_000),
                seed);
    }

    /** With a multiple of the updates. */
    Trainers lasting(double factor) {
        return new Trainers(study, task, discount, rewardScale, iterations, (int) Math.ceil(factor * updates), seed);
    }

    private <L extends NeuralLearner<L>> L sized(L learner) {

        return learner.device("jvm")
                .network(Neural.mlp(study.size("learners.width", 4, 128, 128)))
                .batchSize(study.size("learners.batchSize", 4, 128, 128))
                .learningRate(1e-3)
                .annealed(true)
                .rewardScale(rewardScale)
                .anyAction()
                .updates(updates);
    }

    NeuralFqi fqi() {
        return sized(Neural.neuralFqi()).iterations(iterations);
    }

    Cql cql(double weight) {
        return sized(Neural.cql()).weight(weight).targetEvery(updates / iterations);
    }

    Iql iql() {
        return sized(Neural.iql()).expectile(0.8).beta(10);
    }

    ExogenousIteration air(Endogenous rule) {

        return Learners.fqiAir(rule).sampled(fqi(), study.size("fqiAir.samples", 20, 100_000, 2_000_000));
    }

    Lesson lesson(Log log) {
        return Lesson.of(log).discount(discount).seed(seed);
    }

    Policy learn(Learner learner, Log log) {
        return Policies.withoutNoise(learner.learn(lesson(log)).policy());
    }

    /**
     * The logs as one, with every episode marked as ended, so that a baseline does not bootstrap beyond the horizon.
     */
    static Log ended(Log... logs) {
        Recorder recorder = new Recorder(logs[0].source(), logs[0].states(), logs[0].actions(), OptionalInt.empty(), 1);
        for (Log log : logs) {
            for (int e = 0; e < log.episodes(); e++) {
                IntStream.range(log.start(e), log.end(e))
                        .forEach(row -> recorder.step(log.state(row), log.action(row), log.reward(row)));
                recorder.terminate();
            }
        }
        return recorder.build();
    }

    /** The best stage of online DQN, with features standardised as in a typical log. */
    Policy dqn(Log typical) {
        Practice practice = new Practice(task, typical);
        return practice.deployed(Checkpoints.best(
                Checkpoints.all(
                        sized(Neural.dqn())
                                .batchSize(study.size("logger.batchSize", 4, 64, 64))
                                .targetEvery(100)
                                .updates(study.size("logger.updates", 2, 20_000, 100_000)),
                        Lesson.of(practice).seed(seed)),
                practice,
                study.size("logger.testEpisodes", 1, 20, 100),
                seed));
    }

    /** The mean return on episodes that every method shares. */
    double score(Policy policy) {
        return task.returns(policy, study.size("learners.testEpisodes", 1, 200, 1_000), Seeds.derive(seed, "test", 0))
                .mean();
    }

    /** The score of the setting that does best in 100 true episodes, a privilege of the baselines. */
    double bestOf(Stream<Policy> settings) {
        int episodes = study.size("learners.tuningEpisodes", 1, 100, 100);
        return score(settings.max(Comparator.comparingDouble(
                        policy -> task.returns(policy, episodes, Seeds.derive(seed, "tuning", 0))
                                .mean()))
                .orElseThrow());
    }
}
