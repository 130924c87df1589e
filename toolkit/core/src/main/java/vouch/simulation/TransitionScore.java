package vouch.simulation;

import java.util.List;
import vouch.log.Action;
import vouch.log.State;

/** Judges how true to the world some transitions are. Higher is truer. */
@FunctionalInterface
public interface TransitionScore {
    /** The score of each step from a state, by an action, to a next state. */
    double[] of(List<State> states, List<Action> actions, List<State> next);
}
