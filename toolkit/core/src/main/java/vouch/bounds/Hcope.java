package vouch.bounds;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.core.VouchException;
import vouch.internal.Check;
import vouch.internal.Moments;
import vouch.internal.Text;

/** See {@link Bounds#hcope()}. */
final class Hcope extends BuiltInBound {
    private static final int ONE_IN = 20;
    private static final int POINTS_BETWEEN_VALUES = 16;

    /** One for all groups, one for each, or none if it is to be chosen. */
    private final double[] thresholds;

    Hcope(double... thresholds) {
        super(
                "hcope"
                        + (thresholds.length == 0
                                ? ""
                                : ":"
                                        + DoubleStream.of(thresholds)
                                                .mapToObj(Text::exact)
                                                .collect(Collectors.joining("/"))),
                Needs.NEAR_END);
        this.thresholds = DoubleStream.of(thresholds)
                .map(each -> Check.positive(each, "The threshold"))
                .toArray();
    }

    @Override
    double compute(Sample sample, double delta) {
        return family(sample, delta).applyAsDouble(delta);
    }

    @Override
    DoubleUnaryOperator family(Sample sample, double delta) {
        double least = sample.possible().low();
        List<Sample> groups = sample.byGroup();
        if (thresholds.length > 0) {
            return theorem(least, groups.stream().map(Sample::sortedExcess).toList(), thresholdsOf(groups));
        }
        DoubleStream.Builder aside = DoubleStream.builder();
        DoubleStream.Builder rest = DoubleStream.builder();
        long wanted = setAside(sample.size());
        long seen = 0;
        for (Sample group : groups) {
            double[] excess = group.shuffledExcess();
            long share = (seen + excess.length) * wanted / sample.size() - seen * wanted / sample.size();
            for (int i = 0; i < excess.length; i++) {
                (i < share ? aside : rest).add(excess[i]);
            }
            seen += excess.length;
        }
        double[] kept = rest.build().toArray();
        double cap = kept.length < 2 ? 0 : choose(aside.build().toArray(), kept.length, sample.meanSpan(), delta);
        return cap == 0 ? chance -> least : theorem(least, List.of(kept), new double[] {cap});
    }

    /** The threshold is chosen on all the values here, which only a prediction may do. */
    @Override
    double forecast(Sample sample, double delta, int size) {
        double least = sample.possible().low();
        if (thresholds.length > 0) {
            List<Sample> groups = sample.byGroup();
            return least
                    + Capped.of(groups.stream().map(Sample::sortedExcess).toList(), thresholdsOf(groups))
                            .bound(size, delta);
        }
        int kept = size - setAside(size);
        double[] excess = sample.sortedExcess();
        double cap = kept < 2 ? 0 : choose(excess, kept, sample.meanSpan(), delta);
        return cap == 0
                ? least
                : least + Capped.of(List.of(excess), new double[] {cap}).bound(kept, delta);
    }

    private static int setAside(int size) {
        return Math.max(2, size / ONE_IN);
    }

    private double[] thresholdsOf(List<Sample> groups) {
        if (thresholds.length != 1 && thresholds.length != groups.size()) {
            throw new VouchException("The hcope bound got " + Text.count(thresholds.length, "threshold") + " for "
                    + Text.count(groups.size(), "logger")
                    + ". Give one for all, or one for each in the order of their labels.");
        }
        return IntStream.range(0, groups.size())
                .mapToDouble(group -> thresholds[group % thresholds.length])
                .toArray();
    }

    private static DoubleUnaryOperator theorem(double least, List<double[]> groups, double[] caps) {
        Capped capped = Capped.of(groups, caps);
        return chance -> least + capped.bound((int) capped.shares().count(), chance);
    }

    /**
     * Each value as a share min(x, c) / c of its threshold. The theorem is the empirical Bernstein bound on those
     * shares, times the harmonic mean of the thresholds.
     */
    private record Capped(Moments shares, double harmonicMean) {
        static Capped of(List<double[]> groups, double[] caps) {
            Moments shares = new Moments();
            double reciprocals = 0;
            for (int group = 0; group < caps.length; group++) {
                for (double value : groups.get(group)) {
                    shares.add(Math.min(1, value / caps[group]));
                }
                reciprocals += groups.get(group).length / caps[group];
            }
            return new Capped(shares, shares.count() / reciprocals);
        }

        double bound(int size, double delta) {
            return harmonicMean * Bernstein.formula(shares.mean(), shares.variance(), 1, size, delta);
        }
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
