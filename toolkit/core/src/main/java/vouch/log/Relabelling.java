package vouch.log;

import java.util.Optional;

/** The reward of a new task, worked out from what a log holds. */
@FunctionalInterface
public interface Relabelling {
    /** The new reward. The next state is absent where the log does not have it, as after an episode's end. */
    double reward(State state, Action action, double logged, Optional<State> next);
}
