package vouch.method;

import java.util.function.DoubleUnaryOperator;
import vouch.bounds.Bound;
import vouch.bounds.Sample;
import vouch.internal.Check;
import vouch.internal.Lazy;

/** The terms and the bound behind a lower bound, from which other questions about it can be answered. */
public final class Evidence {
    private static final double LEAST_CHANCE = 1e-12;

    private final Sample terms;
    private final Bound bound;
    private final double delta;
    private final Lazy<DoubleUnaryOperator> family;

    /** Pairs terms with a bound that is tuned for this chance of error. */
    public Evidence(Sample terms, Bound bound, double delta) {
        this.terms = terms;
        this.bound = bound;
        this.delta = Check.properFraction(delta, "Delta");
        this.family = new Lazy<>(() -> bound.tunedFor(terms, delta));
    }

    /** One term for each episode. */
    public Sample terms() {
        return terms;
    }

    /** The bound. */
    public Bound bound() {
        return bound;
    }

    /** The chance of error that the bound is tuned for. */
    public double delta() {
        return delta;
    }

    /** The lower bound at another chance of error, with the tuning unchanged. */
    public double lowerAt(double chance) {
        return family.get().applyAsDouble(chance);
    }

    /** The highest confidence, up to 1 − 10⁻¹², at which the lower bound exceeds a level; 0 if there is none. */
    public double confidenceAbove(double level) {
        double fails = LEAST_CHANCE;
        double clears = 1 - 1e-9;
        if (!(lowerAt(clears) > level)) {
            return 0;
        }
        for (int i = 0; i < 50; i++) {
            double middle = Math.sqrt(fails * clears);
            if (lowerAt(middle) > level) {
                clears = middle;
            } else {
                fails = middle;
            }
        }
        return 1 - clears;
    }
}
