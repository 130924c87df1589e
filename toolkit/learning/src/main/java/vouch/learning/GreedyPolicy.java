package vouch.learning;

import org.jspecify.annotations.Nullable;
import vouch.internal.Stored;
import vouch.log.State;
import vouch.policy.ActionDistribution;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** Takes the legal action whose tiles weigh most. */
final class GreedyPolicy implements Policy, Stored.Source {
    private final Tiles tiles;
    private final double[] weights;
    private final Policy greedy;

    GreedyPolicy(Tiles tiles, double[] weights) {
        Stored.require(weights.length == tiles.count() * tiles.frame().actions().size(), "tiles lack weights");
        this.tiles = tiles;
        this.weights = weights;
        this.greedy = Policies.greedy(state -> tiles.values(weights, tiles.of(state)));
    }

    @Override
    public ActionDistribution at(State state) {
        return greedy.at(state);
    }

    @Override
    public Stored stored() {
        return Stored.of("greedy tiles").with("tiles", tiles.stored()).with("weights", weights);
    }

    /** Makes the policies of this package again. */
    public static final class Restorer implements Stored.Restorer {
        @Override
        public @Nullable Policy restore(Stored stored) {
            return switch (stored.kind()) {
                case "greedy tiles" ->
                    new GreedyPolicy(Tiles.restore(stored.child("tiles")), stored.doubles("weights"));
                case "differentiable" -> DifferentiablePolicy.restore(stored);
                default -> null;
            };
        }

        @Override
        public @Nullable Stored describe(Object thing) {
            return thing instanceof DifferentiablePolicy policy ? policy.stored() : null;
        }
    }
}
