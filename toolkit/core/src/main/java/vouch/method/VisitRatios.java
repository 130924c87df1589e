package vouch.method;

import java.util.function.ToDoubleBiFunction;
import vouch.log.Action;
import vouch.log.State;

/** A way to learn how much more often a policy meets each state and action than the log does. */
@FunctionalInterface
public interface VisitRatios {

    /**
     * Fits a weight for each state and action, with the discount in it: over an episode of the log, the weighted sum of
     * any function of them has the mean that the discounted sum has under the policy.
     */
    ToDoubleBiFunction<State, Action> ratios(Problem problem);
}
