package vouch.simulation;

import java.util.List;
import vouch.log.Action;
import vouch.log.State;

/** Several episodes in progress, numbered from 0, that advance together. */
public interface Simulations extends AutoCloseable {
    /** The current state of an episode. */
    State state(int episode);

    /** Whether an episode has ended for good. */
    boolean isTerminated(int episode);

    /** Whether an episode cannot be followed further, though it has not ended. */
    default boolean isCutOff(int episode) {
        return false;
    }

    /** Takes one action in each of the listed episodes, and returns their rewards. */
    double[] step(int[] episodes, List<Action> actions);

    /** Gives up whatever the episodes hold. */
    @Override
    default void close() {}
}
