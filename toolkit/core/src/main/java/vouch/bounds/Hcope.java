package vouch.bounds;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import vouch.internal.Moments;
import vouch.internal.Text;

/** See {@link Bounds#hcope()}. */
final class Hcope extends BuiltInBound {
    private static final int ONE_IN = 20;
    private static final int POINTS_BETWEEN_VALUES = 16;

    private final OptionalDouble threshold;

    Hcope(OptionalDouble threshold) {
        super(threshold.isPresent() ? "hcope:" + Text.exact(threshold.getAsDouble()) : "hcope", Needs.NEAR_END);
        this.threshold = threshold;
    }

    @Override
    double compute(Sample sample, double delta) {
        double least = sample.possible().low();
        if (threshold.isPresent()) {
            return least + capped(sample.sortedExcess(), threshold.getAsDouble(), delta);
        }
        double[] excess = sample.shuffledExcess();
        int aside = Math.max(2, excess.length / ONE_IN);
        if (excess.length - aside < 2) {
            return least;
        }
        double[] rest = Arrays.copyOfRange(excess, aside, excess.length);
        return least + capped(rest, choose(Arrays.copyOf(excess, aside), rest.length, sample.meanSpan(), delta), delta);
    }

    private static double capped(double[] values, double cap, double delta) {
        Moments moments = new Moments();
        for (double value : values) {
            moments.add(Math.min(value, cap));
        }
        return Bernstein.formula(moments.mean(), moments.variance(), cap, values.length, delta);
    }

    /**
     * The threshold, at least {@code floor}, whose bound is predicted highest for {@code size} more values. The
     * prediction has a kink at each value and only falls beyond the largest, so the gaps between them are scanned.
     */
    static double choose(double[] aside, int size, double floor, double delta) {
        double[] sorted = DoubleStream.of(aside).sorted().toArray();
        int count = sorted.length;
        Moments below = new Moments();
        double best = Double.NEGATIVE_INFINITY;
        double chosen = floor;
        for (int i = 0; i < count; i++) {
            double from = Math.max(floor, i == 0 ? 0 : sorted[i - 1]);
            for (int point = sorted[i] > from ? POINTS_BETWEEN_VALUES : -1; point >= 0; point--) {
                double cap = from + (sorted[i] - from) * point / POINTS_BETWEEN_VALUES;
                double gap = cap - below.mean();
                double squares = (i < 2 ? 0 : below.variance() * (i - 1)) + gap * gap * i * (count - i) / count;
                double predicted = Bernstein.formula(cap - gap * i / count, squares / (count - 1), cap, size, delta);
                if (predicted > best) {
                    best = predicted;
                    chosen = cap;
                }
            }
            below.add(sorted[i]);
        }
        return chosen;
    }
}
