package vouch.bounds;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.Range;
import vouch.core.Seeds;
import vouch.internal.Check;
import vouch.internal.Hash;
import vouch.internal.Moments;
import vouch.internal.Shuffle;

/**
 * Independent values, one an episode, whose mean is an estimate, and what is known about them beforehand.
 *
 * <p>An estimate that is not a plain mean, such as a ratio, is represented by its linearisation, whose mean equals it,
 * together with a {@link Statistic} that lets the bootstrap recompute it whole.
 */
public final class Sample {
    /** An estimate as a function of how often each episode was drawn. */
    @FunctionalInterface
    public interface Statistic {
        /** The estimate on a resample that holds episode i {@code counts[i]} times; NaN if it has none there. */
        double of(int[] counts);
    }

    private final double[] values;
    private final Moments moments;
    private Range possible = Range.ALL;
    private double unit;
    private @Nullable Statistic statistic;
    private int @Nullable [] groups;
    private long seed;
    private int threads = 1;
    private boolean linearised = true;

    private Sample(double[] values, Moments moments) {
        this.values = values;
        this.moments = moments;
    }

    /** A sample of finite values. */
    public static Sample of(double... values) {
        Check.atLeast(1, values.length, "The size of the sample");
        for (double value : values) {
            Check.finite(value, "A value of the sample");
        }
        return new Sample(values.clone(), Moments.of(values));
    }

    /**
     * An estimate on this many episodes that has no linearisation. Its values all equal the estimate, so only a
     * percentile bootstrap can bound it.
     */
    public static Sample ofStatistic(double estimate, int episodes, Statistic whole) {
        Sample sample = of(DoubleStream.generate(() -> estimate).limit(episodes).toArray());
        sample.statistic = whole;
        sample.linearised = false;
        return sample;
    }

    private Sample with(double[] newValues, Moments newMoments) {
        Sample copy = new Sample(newValues, newMoments);
        copy.possible = possible;
        copy.unit = unit;
        copy.statistic = statistic;
        copy.groups = groups;
        copy.seed = seed;
        copy.threads = threads;
        copy.linearised = linearised;
        return copy;
    }

    private Sample changed(Consumer<Sample> change) {
        Sample copy = with(values, moments);
        change.accept(copy);
        return copy;
    }

    /** Declares the range of values that could have been drawn. Either end may be infinite. */
    public Sample within(double least, double greatest) {
        Range range = new Range(least, greatest);
        for (double value : values) {
            Check.that(range.contains(value), value, "A value of the sample", "in the declared range " + range);
        }
        return changed(copy -> copy.possible = range);
    }

    /** Declares how far above the least possible value the mean can lie. HCOPE keeps its threshold above this. */
    public Sample withMeanSpan(double span) {
        return changed(copy -> copy.unit = Check.positive(span, "The span of the mean"));
    }

    /** Says how to recompute the estimate on a resample. */
    public Sample withStatistic(Statistic whole) {
        return changed(copy -> copy.statistic = whole);
    }

    /** Says which logging policy, numbered from 0, each value came from. HCOPE sets aside a share of each. */
    public Sample withGroups(int[] loggers) {
        Check.that(loggers.length == size(), loggers.length, "The number of group labels", Integer.toString(size()));
        int[] labels = IntStream.of(loggers)
                .map(label -> Check.atLeast(0, label, "A group's number"))
                .toArray();
        return changed(copy -> copy.groups = labels);
    }

    /** Sets the seed of the resamples and splits that bounds draw. It is 0 unless set. */
    public Sample withSeed(long newSeed) {
        return changed(copy -> copy.seed = newSeed);
    }

    /** Sets how many threads a bound may use. The result does not depend on it. */
    public Sample withThreads(int count) {
        return changed(copy -> copy.threads = Check.atLeast(1, count, "The number of threads"));
    }

    /** The number of values. */
    public int size() {
        return values.length;
    }

    /** A copy of the values. */
    public double[] values() {
        return values.clone();
    }

    /** Their mean. */
    public double mean() {
        return moments.mean();
    }

    /** Their variance with divisor n - 1; infinite for a single value. */
    public double variance() {
        return moments.variance();
    }

    /** The standard error of their mean; infinite for a single value. */
    public double standardError() {
        return moments.standardError();
    }

    /** The range of values that could have been drawn. */
    public Range possible() {
        return possible;
    }

    /** The seed for random choices. */
    public long seed() {
        return seed;
    }

    /** Whether the estimate is the plain mean of the values, not a linearised ratio. */
    public boolean isPlainMean() {
        return statistic == null;
    }

    /**
     * Whether the spread of the values tells that of the estimate. It does unless it came from {@link #ofStatistic}.
     */
    public boolean showsSpread() {
        return linearised;
    }

    /** The sample with every sign flipped, which turns upper bounds into lower ones. */
    public Sample negated() {
        double[] flipped = DoubleStream.of(values).map(value -> -value).toArray();
        Sample copy = with(flipped, Moments.of(flipped));
        Statistic whole = statistic;
        copy.possible = new Range(-possible.high(), -possible.low());
        copy.statistic = whole == null ? null : counts -> -whole.of(counts);
        return copy;
    }

    /** The differences, episode by episode, between this sample and another from the same episodes. */
    public Sample minus(Sample other) {
        Check.that(other.size() == size(), other.size(), "The size of the paired sample", Integer.toString(size()));
        double[] gaps = new double[size()];
        Arrays.setAll(gaps, i -> values[i] - other.values[i]);
        Sample copy = with(gaps, Moments.of(gaps));
        copy.possible = new Range(possible.low() - other.possible.high(), possible.high() - other.possible.low());
        copy.unit = unit + other.unit;
        copy.linearised = linearised && other.linearised;
        copy.statistic =
                isPlainMean() && other.isPlainMean() ? null : counts -> resampled(counts) - other.resampled(counts);
        return copy;
    }

    double resampled(int[] counts) {
        if (statistic != null) {
            return statistic.of(counts);
        }
        double sum = 0;
        for (int i = 0; i < values.length; i++) {
            sum += counts[i] * values[i];
        }
        return sum / values.length;
    }

    /** The values of each group that has any, in the order of the groups' numbers. */
    List<Sample> byGroup() {
        int[] labels = groups;
        if (labels == null) {
            return List.of(this);
        }
        return IntStream.of(labels)
                .distinct()
                .sorted()
                .mapToObj(group -> {
                    double[] own = IntStream.range(0, size())
                            .filter(i -> labels[i] == group)
                            .mapToDouble(i -> values[i])
                            .toArray();
                    Sample part = with(own, Moments.of(own));
                    part.groups = null;
                    part.seed = Seeds.derive(seed, "group", group);
                    return part;
                })
                .toList();
    }

    double meanSpan() {
        return unit;
    }

    int threads() {
        return threads;
    }

    /** How far each value lies above the least possible one, in ascending order. */
    double[] sortedExcess() {
        double[] excess = DoubleStream.of(values)
                .map(value -> value - possible.low() + 0.0)
                .toArray();
        Arrays.sort(excess);
        return excess;
    }

    /**
     * The same in a random order that ignores the order of arrival, so that a file sorted by weight or reward cannot
     * defeat a bound that learns from early values. The values feed the seed, so that no one permutation of the ranks
     * is used for every sample.
     */
    double[] shuffledExcess() {
        double[] sorted = sortedExcess();
        // Single precision keeps a difference in the last bit from reshuffling everything.
        long digest =
                Hash.mix(0, DoubleStream.of(sorted).map(value -> (float) value).toArray());
        int[] order = Shuffle.indices(sorted.length, Seeds.random(seed, "order", digest));
        return IntStream.of(order).mapToDouble(i -> sorted[i]).toArray();
    }
}
