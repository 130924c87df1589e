package vouch.repro.models;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import vouch.api.Learn;
import vouch.api.Learning;
import vouch.api.Vouch;
import vouch.log.Log;
import vouch.neural.NeuralDynamics;
import vouch.neural.NeuralLearner;
import vouch.neural.dynamics.DynamicsTrainer;

/**
 * One seed's trainings on a replay log. Each keeps a checkpoint under its label, so whoever asks for the same one again
 * gets it at once.
 *
 * @param checkpoints gives the file for a name, unless nothing is kept
 */
public record ReplayRun(ReplayTask task, Log log, long seed, Function<String, Optional<Path>> checkpoints) {
    /** The curve of a policy's {@link ReplayTask#score}. */
    public static final String SCORE = "score";

    /** Fits a model. */
    public <M extends NeuralDynamics> M fit(String label, DynamicsTrainer<?, M> trainer) {
        return checkpoint(label).map(file -> trainer.fit(log, seed, file)).orElseGet(() -> trainer.fit(log, seed));
    }

    /** The file for a training that is not a learner's. */
    public Optional<Path> checkpoint(String label) {
        return checkpoints.apply(task.name() + "-" + label + "-" + seed);
    }

    /** Learns from the replay log, and scores the policy along the way. */
    public Learning learn(String label, NeuralLearner<?> learner) {
        return learn(label, learner, log);
    }

    /** The same from a log that was made from it. */
    public Learning learn(String label, NeuralLearner<?> learner, Log made) {
        Learn plan = Vouch.learn(made).with(learner).seed(seed).watch(task::score);
        return checkpoint(label + "-" + learner.settings().get("updates"))
                .map(plan::checkpoint)
                .orElse(plan)
                .run();
    }
}
