package vouch.simulation;

import vouch.log.Action;
import vouch.log.State;

/** One episode in progress. */
public interface Simulation {
    /** The current state. Its step is filled in by whoever runs the episode. */
    State state();

    /** Takes an action and returns the reward that follows it. */
    double step(Action action);

    /** Whether the episode has ended for good. Reaching the time limit does not count. */
    boolean isTerminated();

    /** Whether the episode cannot be followed further, though it has not ended. */
    default boolean isCutOff() {
        return false;
    }
}
