package vouch.policy;

import java.util.random.RandomGenerator;
import vouch.core.VouchException;
import vouch.log.Action;
import vouch.log.State;

/** A distribution over discrete or continuous actions. */
public interface ActionDistribution {
    /**
     * A distribution over discrete actions. Probabilities that sum to within 0.002 of 1, as rounded ones do, are
     * rescaled; any others are refused.
     */
    static ActionDistribution discrete(double... probabilities) {
        return Categorical.owning(probabilities.clone());
    }

    /** Independent normal coordinates with these means and standard deviations. */
    static ActionDistribution gaussian(double[] mean, double[] deviation) {
        return new Gaussian(mean, deviation);
    }

    /** The chance of a discrete action, or the density at a continuous one. */
    double probability(Action action);

    /** Draws an action. */
    Action sample(RandomGenerator random);

    /** The chance of each discrete action, in order. */
    default double[] probabilities() {
        throw new VouchException("The policy gives continuous actions, but these actions are discrete. Use a discrete "
                + "policy, or declare the actions with continuousAction(...), or --continuous.");
    }

    /** Returns this distribution if it is over the state's actions and gives no chance to an illegal one. */
    default ActionDistribution requireFits(State state) {
        return this;
    }
}
