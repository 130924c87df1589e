package vouch.bounds;

import vouch.core.Guarantee;
import vouch.core.Range;
import vouch.core.VouchException;
import vouch.internal.Check;

/** What the built-in bounds share: a name, a guarantee, and the checks on their input. */
abstract class BuiltInBound implements Bound {
    private final String name;
    private final Needs needs;

    BuiltInBound(String name, Needs needs) {
        this.name = name;
        this.needs = needs;
    }

    /** The bound for a checked sample of at least two values. */
    abstract double compute(Sample sample, double delta);

    @Override
    public final double lower(Sample sample, double delta) {
        Check.properFraction(delta, "Delta");
        Range possible = sample.possible();
        if (needs == Needs.BOTH_ENDS
                ? Double.isInfinite(possible.width())
                : needs == Needs.NEAR_END && Double.isInfinite(possible.low())) {
            throw new VouchException("The " + name + " bound must know "
                    + (needs == Needs.BOTH_ENDS
                            ? "the least and the greatest possible value"
                            : "the end of the possible values on the side that it bounds")
                    + ". Declare the range with within(least, greatest).");
        }
        return sample.size() < 2 ? possible.low() : compute(sample, delta);
    }

    @Override
    public final Guarantee guarantee() {
        return needs == Needs.NOTHING ? Guarantee.ASYMPTOTIC : Guarantee.FINITE_SAMPLE;
    }

    @Override
    public final Needs needs() {
        return needs;
    }

    @Override
    public final String name() {
        return name;
    }

    @Override
    public final String toString() {
        return name;
    }
}
