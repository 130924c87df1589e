package vouch.policy;

import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import vouch.core.Range;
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

    /** One of so many discrete actions for certain, by its position. */
    static ActionDistribution certain(int actions, int action) {
        return new Peaked(actions, Objects.checkIndex(action, actions), 1, 0);
    }

    /** Independent normal coordinates with these means and standard deviations. */
    static ActionDistribution gaussian(double[] mean, double[] deviation) {
        return new Gaussian(mean, deviation);
    }

    /** The same normal coordinates, each kept to a finite range that holds its mean. */
    static ActionDistribution truncatedGaussian(double[] mean, double[] deviation, List<Range> ranges) {
        return new TruncatedGaussian(new Gaussian(mean, deviation), ranges);
    }

    /** The tanh of such normal coordinates, each stretched from (−1, 1) to a finite range. */
    static ActionDistribution squashedGaussian(double[] mean, double[] deviation, List<Range> ranges) {
        return new SquashedGaussian(new Gaussian(mean, deviation), ranges);
    }

    /** One continuous action for certain. It has no density, so only estimators without weights can judge it. */
    static ActionDistribution exactly(double... values) {
        return new Deterministic(Action.continuous(values));
    }

    /** Whether {@link #probability} works. */
    default boolean hasDensity() {
        return true;
    }

    /** The probability of a discrete action, or the density at a continuous one. */
    double probability(Action action);

    /** Draws an action. */
    Action sample(RandomGenerator random);

    /** The action that a continuous distribution gives when its noise is switched off. */
    default Action centre() {
        throw new VouchException("This distribution has no centre. Take the noise out of each part of a mixture, or "
                + "give the action with ActionDistribution.exactly(...).");
    }

    /** The probability of each discrete action, in order. */
    default double[] probabilities() {
        throw new VouchException("The policy gives continuous actions, but these actions are discrete. Use a discrete "
                + "policy, or declare the actions with continuousAction(...), or --continuous.");
    }

    /** The discrete action that is always taken, if that is known without a look at every probability. */
    default OptionalInt certainAction() {
        return OptionalInt.empty();
    }

    /** Returns this distribution if it is over the state's actions and gives no probability to an illegal one. */
    default ActionDistribution requireFits(State state) {
        return this;
    }
}
