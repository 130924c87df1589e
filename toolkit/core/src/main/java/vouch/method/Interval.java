package vouch.method;

import java.util.OptionalDouble;
import vouch.core.Range;
import vouch.core.Text;

/**
 * An estimate with its two ends. What the log does not give is empty.
 *
 * @param value the estimate
 * @param lower the lower end
 * @param upper the upper end
 */
public record Interval(OptionalDouble value, OptionalDouble lower, OptionalDouble upper) {

    /** No number at all. */
    public static final Interval NONE = of(Double.NaN, Range.ALL);

    /** What is not finite is left out. */
    public static Interval of(double value, Range ends) {
        return new Interval(finite(value), finite(ends.low()), finite(ends.high()));
    }

    private static OptionalDouble finite(double number) {
        return Double.isFinite(number) ? OptionalDouble.of(number + 0.0) : OptionalDouble.empty();
    }

    /** Its ends, with an infinite one where there is none. */
    public Range ends() {
        return new Range(lower.orElse(Double.NEGATIVE_INFINITY), upper.orElse(Double.POSITIVE_INFINITY));
    }

    /** The same for a multiple of the quantity. The factor must not be 0. */
    public Interval times(double factor) {
        double first = factor * ends().low();
        double second = factor * ends().high();
        return of(factor * value.orElse(Double.NaN), new Range(Math.min(first, second), Math.max(first, second)));
    }

    @Override
    public String toString() {
        return value.isEmpty()
                ? "none"
                : Text.number(value.getAsDouble())
                        + (ends().equals(Range.ALL)
                                ? ""
                                : " [" + Text.number(ends().low()) + ", " + Text.number(ends().high()) + "]");
    }
}
