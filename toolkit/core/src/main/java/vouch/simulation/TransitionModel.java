package vouch.simulation;

import java.util.List;
import java.util.random.RandomGenerator;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;

/** Predicts what follows an action in a state. It is called from several threads at once. */
@FunctionalInterface
public interface TransitionModel {
    /**
     * What followed one action.
     *
     * @param next the state reached
     * @param reward the reward
     * @param terminated whether the model takes the episode to end here
     */
    record Outcome(State next, double reward, boolean terminated) {}

    /** Draws an outcome for each state and action, each from its own generator. */
    List<Outcome> sample(List<State> states, List<Action> actions, List<RandomGenerator> randoms);

    /** The name shown in results. */
    default String name() {
        return "custom";
    }

    /** The model as a world to run policies in, with a log's start states, discount and horizon. */
    default ModelEnvironment environment(Log log) {
        return new ModelEnvironment(this, log);
    }
}
