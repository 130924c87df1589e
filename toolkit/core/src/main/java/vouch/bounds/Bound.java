package vouch.bounds;

import vouch.core.Guarantee;
import vouch.core.Range;
import vouch.internal.Check;

/** A confidence bound on the mean behind a sample. A lambda that gives the lower bound is one, with no guarantee. */
@FunctionalInterface
public interface Bound {
    /** What a bound must be told about the values that could have been drawn. */
    enum Needs {
        /** Nothing. */
        NOTHING,
        /** The least possible value for a lower bound, and the greatest for an upper one. */
        NEAR_END,
        /** Both the least and the greatest possible value. */
        BOTH_ENDS
    }

    /** A number that exceeds the true mean with chance at most δ; negative infinity if the sample gives none. */
    double lower(Sample sample, double delta);

    /** A number that the true mean exceeds with chance at most δ; infinity if the sample gives none. */
    default double upper(Sample sample, double delta) {
        return -lower(sample.negated(), delta);
    }

    /** An interval that misses the true mean with chance at most δ, half of it at each end. */
    default Range interval(Sample sample, double delta) {
        double lower = lower(sample, Check.properFraction(delta, "Delta") / 2);
        double upper = upper(sample, delta / 2);
        return new Range(Math.min(lower, upper), Math.max(lower, upper));
    }

    /** How far the chance δ can be relied on. */
    default Guarantee guarantee() {
        return Guarantee.NONE;
    }

    /** What it must be told. */
    default Needs needs() {
        return Needs.NOTHING;
    }

    /** Whether the guarantee needs values from one distribution, not merely independent ones with one mean. */
    default boolean needsIdenticalDraws() {
        return false;
    }

    /** The name shown in results. */
    default String name() {
        return "custom";
    }
}
