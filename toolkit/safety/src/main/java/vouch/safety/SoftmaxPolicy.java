package vouch.safety;

import java.util.stream.DoubleStream;
import vouch.core.VouchException;
import vouch.internal.Vectors;
import vouch.log.ActionSpace;
import vouch.log.State;
import vouch.policy.ActionDistribution;
import vouch.policy.Policy;

/** The policy π(a | s) ∝ prior(a | s) exp(θₐ · φ(s)), with the weights θ laid out action by action. */
final class SoftmaxPolicy implements Policy {
    private final Policy prior;
    private final Basis basis;
    private final ActionSpace actions;
    private final double[] weights;

    SoftmaxPolicy(Policy prior, Basis basis, ActionSpace actions, double[] weights) {
        this.prior = prior;
        this.basis = basis;
        this.actions = actions;
        this.weights = weights;
    }

    /** Writes each action's chance into {@code chances}, given the logarithms of the prior's and the features. */
    static void tilt(double[] logPrior, double[] features, double[] weights, double[] chances) {
        System.arraycopy(logPrior, 0, chances, 0, chances.length);
        for (int k = 0; k < features.length; k++) {
            for (int a = 0; features[k] != 0 && a < chances.length; a++) {
                chances[a] += weights[a * features.length + k] * features[k];
            }
        }
        Vectors.softmax(chances);
    }

    static double[] logarithms(ActionDistribution distribution) {
        return DoubleStream.of(distribution.probabilities()).map(Math::log).toArray();
    }

    @Override
    public ActionDistribution at(State state) {
        if (!state.actions().equals(actions)) {
            throw new VouchException("This policy was learned for the actions " + actions + ", but these are "
                    + state.actions() + ". Declare the same ones, in that order, with actions(...).");
        }
        double[] chances = new double[actions.size()];
        tilt(logarithms(prior.at(state).requireFits(state)), basis.of(state), weights, chances);
        return ActionDistribution.discrete(chances);
    }
}
