package vouch.simulation;

import java.nio.file.Path;
import vouch.log.Log;

/** A way to learn a {@link TransitionModel} from a log. */
@FunctionalInterface
public interface DynamicsLearner {
    /** Fits a model. */
    TransitionModel fit(Log log, long seed);

    /** The same, keeping its progress in a file and resuming from it. A quick learner may ignore the file. */
    default TransitionModel fit(Log log, long seed, Path checkpoint) {
        return fit(log, seed);
    }

    /** The name shown in results. */
    default String name() {
        return "custom";
    }
}
