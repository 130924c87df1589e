package vouch.policy;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import vouch.log.Action;
import vouch.log.State;

/** The expected return of taking an action in a state and following some policy after it. For a bandit, the reward. */
@FunctionalInterface
public interface QFunction {
    /** The value of an action. */
    double value(State state, Action action);

    /** The value of each discrete action, in order. */
    default double[] values(State state) {
        double[] values = new double[state.actions().size()];
        Arrays.setAll(values, action -> value(state, Action.discrete(action)));
        return values;
    }

    /**
     * The mean value of a policy's discrete actions, or an unbiased estimate of it, from a model that has a quicker way
     * than to value them all; otherwise empty.
     */
    default OptionalDouble mean(State state, ActionDistribution choice, long seed) {
        return OptionalDouble.empty();
    }

    /** The discount that the values were learned for, if they know it. */
    default OptionalDouble discount() {
        return OptionalDouble.empty();
    }

    /** Facts about the fit, such as its residual. */
    default Map<String, Object> details() {
        return Map.of();
    }

    /** What undermines the fit, in plain words. */
    default List<String> warnings() {
        return List.of();
    }
}
