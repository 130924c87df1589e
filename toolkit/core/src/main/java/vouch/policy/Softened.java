package vouch.policy;

import java.util.stream.IntStream;
import vouch.core.Seeds;
import vouch.internal.Check;
import vouch.internal.Hash;
import vouch.internal.Stored;
import vouch.log.Log;
import vouch.log.State;

/** See {@link Policies#friendly} and {@link Policies#adversarial}. */
record Softened(Policy base, boolean friendly, double alpha, double beta, long seed) implements Policy, Stored.Source {
    Softened {
        Check.fraction(beta, "Beta");
        Check.fraction(alpha - beta / 2, "Alpha less half of beta");
        Check.fraction(alpha + beta / 2, "Alpha plus half of beta");
    }

    @Override
    public ActionDistribution at(State state) {
        double[] chances = base.at(state).requireFits(state).probabilities();
        long legal = IntStream.range(0, chances.length).filter(state::allows).count();
        double share = alpha
                + (beta == 0
                        ? 0
                        : beta
                                * (Seeds.random(Hash.mix(seed, state.vector()), "softening", 0)
                                                .nextDouble()
                                        - 0.5));
        for (int a = 0; a < chances.length && legal > 1; a++) {
            double other = (1 - chances[a]) / (legal - 1);
            chances[a] = !state.allows(a)
                    ? 0
                    : friendly ? share * chances[a] + (1 - share) * other : share * other + (1 - share) / legal;
        }
        return Categorical.owning(chances);
    }

    @Override
    public boolean wasLearnedFrom(Log log) {
        return base.wasLearnedFrom(log);
    }

    @Override
    public Stored stored() {
        return Stored.of("softened")
                .with("policy", Stored.describe(base))
                .with("friendly", friendly)
                .with("alpha", alpha)
                .with("beta", beta)
                .with("seed", Long.toString(seed));
    }
}
