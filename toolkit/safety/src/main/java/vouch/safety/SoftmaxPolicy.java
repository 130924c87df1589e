package vouch.safety;

import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import vouch.core.internal.math.Vectors;
import vouch.core.internal.store.Stored;
import vouch.log.ActionSpace;
import vouch.log.State;
import vouch.log.internal.table.Spaces;
import vouch.policy.ActionDistribution;
import vouch.policy.Policy;
import vouch.policy.Signature;

/** The policy π(a | s) ∝ prior(a | s) exp(θₐ · φ(s)), with the weights θ laid out action by action. */
final class SoftmaxPolicy implements Policy, Stored.Source {
    private final Policy prior;
    private final Basis basis;
    private final ActionSpace actions;
    private final double[] weights;

    SoftmaxPolicy(Policy prior, Basis basis, ActionSpace actions, double[] weights) {
        Stored.require(weights.length == actions.size() * basis.size(), "the weights do not fit the features");
        this.prior = prior;
        this.basis = basis;
        this.actions = actions;
        this.weights = weights;
    }

    /** Writes each action's probability into the last array, given the logarithms of the prior's and the features. */
    static void tilt(double[] logPrior, double[] features, double[] weights, double[] probabilities) {
        System.arraycopy(logPrior, 0, probabilities, 0, probabilities.length);
        for (int k = 0; k < features.length; k++) {
            for (int a = 0; features[k] != 0 && a < probabilities.length; a++) {
                probabilities[a] += weights[a * features.length + k] * features[k];
            }
        }
        Vectors.softmax(probabilities);
    }

    static double[] logarithms(ActionDistribution distribution) {
        return DoubleStream.of(distribution.probabilities()).map(Math::log).toArray();
    }

    @Override
    public ActionDistribution at(State state) {
        Spaces.requireActions(actions, state);
        double[] probabilities = new double[actions.size()];
        tilt(logarithms(prior.at(state).requireFits(state)), basis.of(state), weights, probabilities);
        return ActionDistribution.discrete(probabilities);
    }

    @Override
    public Optional<Signature> signature() {
        return Signature.of(List.of(), actions);
    }

    @Override
    public Stored stored() {
        return Stored.of("tilted softmax")
                .with("prior", Stored.describe(prior))
                .with("actions", Spaces.stored(actions))
                .with("basis", basis.stored())
                .with("weights", weights);
    }

    /** Makes the policies of this package again. */
    public static final class Restorer implements Stored.Restorer {
        @Override
        public @Nullable Policy restore(Stored stored) {
            return switch (stored.kind()) {
                case "tilted softmax" ->
                    new SoftmaxPolicy(
                            stored.child("prior").restore(Policy.class),
                            Basis.restore(stored.child("basis")),
                            Spaces.actions(stored.child("actions")),
                            stored.doubles("weights"));
                case "threshold" ->
                    new ThresholdPolicy(
                            stored.text("score"), stored.number("cutoff"), stored.text("above"), stored.text("below"));
                default -> null;
            };
        }
    }
}
