package vouch.simulation;

import vouch.log.Log;

/** A way to learn a {@link TransitionModel} from a log. */
@FunctionalInterface
public interface DynamicsLearner {
    /** Fits a model. */
    TransitionModel fit(Log log, long seed);

    /** The name shown in results. */
    default String name() {
        return "custom";
    }
}
