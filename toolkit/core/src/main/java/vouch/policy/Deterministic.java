package vouch.policy;

import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.log.Action;
import vouch.log.State;

/** One continuous action for certain. */
record Deterministic(Action action) implements ActionDistribution {
    Deterministic {
        DoubleStream.of(action.values()).forEach(value -> Check.finite(value, "The policy's action"));
    }

    @Override
    public boolean hasDensity() {
        return false;
    }

    @Override
    public double probability(Action other) {
        throw new VouchException(
                "The policy picks continuous actions without noise, so it has no density to weight by. "
                        + "Use kernel-is, fqe or a model, or judge a version of the policy that has noise.");
    }

    @Override
    public Action sample(RandomGenerator random) {
        return action;
    }

    @Override
    public Action centre() {
        return action;
    }

    @Override
    public ActionDistribution requireFits(State state) {
        Gaussian.requireDimensions(state, action.values().length);
        return this;
    }

    @Override
    public String toString() {
        return "exactly " + action;
    }
}
