package vouch.bounds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import vouch.core.Range;

/** Ranks and corrections, on resamples whose estimates are scripted, so that no noise hides an error of one place. */
class BootstrapTest {
    private static final NormalDistribution NORMAL = new NormalDistribution(null, 0, 1);

    /** Its mean is 4, and its acceleration 180 / (6 × 50^1.5). */
    private static final Sample SKEWED = Sample.of(1, 2, 3, 4, 10);

    private static final double ACCELERATION = 30 / Math.pow(50, 1.5);

    /** The k-th resample, from 1, gives the script's k-th value. */
    private static Sample scripted(Sample sample, IntToDoubleFunction script) {
        AtomicInteger drawn = new AtomicInteger();
        return sample.withStatistic(counts -> script.applyAsDouble(drawn.incrementAndGet()));
    }

    @ParameterizedTest
    @CsvSource({"99, 0.05, 5", "98, 0.05, 4", "19, 0.05, 1", "99, 0.29, 29", "149, 0.1, 15"})
    void thePercentileIsTheRankThatLeavesAtMostDeltaBelow(int resamples, double delta, double rank) {
        Bound bound = Bounds.bootstrap(resamples);
        assertThat(bound.lower(scripted(SKEWED, k -> k), delta)).isEqualTo(rank);
        assertThat(bound.tunedFor(scripted(SKEWED, k -> k), 0.5).applyAsDouble(delta))
                .isEqualTo(rank);
        assertThat(bound.interval(scripted(Sample.of(0, 1), k -> k), 2 * delta))
                .isEqualTo(new Range(rank, resamples + 1 - rank));
    }

    @Test
    void tooFewResamplesGiveNoBound() {
        assertThatThrownBy(() -> Bounds.bootstrap(18).lower(SKEWED, 0.05)).hasMessageContaining("18 resamples");
        assertThat(Bounds.bootstrap(18).tunedFor(SKEWED, 0.5).applyAsDouble(0.05))
                .isEqualTo(Double.NEGATIVE_INFINITY);
    }

    @ParameterizedTest
    @CsvSource({"10, 0.05, 10000", "4000, 0.05, 5000", "20000, 0.05, 2000", "10, 0.001, 20000"})
    void theNumberOfResamplesIsAsDocumented(int size, double delta, int resamples) {
        AtomicInteger drawn = new AtomicInteger();
        Bounds.bootstrap().lower(Sample.ofStatistic(0, size, counts -> drawn.incrementAndGet()), delta);
        assertThat(drawn).hasValue(resamples);
    }

    /** Efron's level, as a normal score. */
    private static double score(double shareBelow, double delta) {
        double bias = NORMAL.inverseCumulativeProbability(shareBelow);
        double sum = bias + NORMAL.inverseCumulativeProbability(delta);
        return bias + sum / (1 - ACCELERATION * sum);
    }

    @ParameterizedTest
    @CsvSource({"0.05", "0.3", "0.8"})
    void bcaIsEfronsQuantileInterpolatedOnTheNormalScale(double delta) {
        // The 40th of the 99 estimates equals the mean, so 39 lie below it.
        IntToDoubleFunction script = k -> 4.0 * k * k / 1_600;
        double score = score(39.0 / 99, delta);
        int left = (int) (100 * NORMAL.cumulativeProbability(score));
        double from = NORMAL.inverseCumulativeProbability(left / 100.0);
        double share = (score - from) / (NORMAL.inverseCumulativeProbability((left + 1) / 100.0) - from);
        assertThat(Bounds.bca(99).lower(scripted(SKEWED, script), delta))
                .isCloseTo(
                        (1 - share) * script.applyAsDouble(left) + share * script.applyAsDouble(left + 1),
                        within(1e-9));
        assertThat(Bounds.bca(99)
                        .lower(
                                scripted(SKEWED, k -> k <= left ? Double.NaN : script.applyAsDouble(k)),
                                Math.min(delta, 0.3)))
                .isEqualTo(Double.NEGATIVE_INFINITY);
    }

    @Test
    void bcaStaysAmongTheResamplesWhenAllLieOnOneSide() {
        assertThat(Bounds.bca(99).lower(scripted(SKEWED, k -> -k), 0.05)).isEqualTo(-1);
        assertThat(Bounds.bca(99).lower(scripted(SKEWED, k -> 4 + k), 0.05)).isEqualTo(5);
    }

    /** With two failures in 100, over a quarter of the resamples tie with the estimate. */
    @ParameterizedTest
    @CsvSource({"0.1, 0", "0.3, 0", "0.7, 0", "1e-9, 0", "1e9, 0.1", "1, 0.1", "1, -0.98", "0.3, 1000"})
    void bcaOnTiedValuesIsTheSameInAnyUnit(double unit, double origin) {
        double[] whole =
                IntStream.range(0, 100).mapToDouble(i -> i < 2 ? 0 : 50).toArray();
        Range exact = Bounds.bca(2_000).interval(Sample.of(whole), 0.1);
        Range moved = Bounds.bca(2_000)
                .interval(
                        Sample.of(DoubleStream.of(whole)
                                .map(x -> origin + unit * x / 50)
                                .toArray()),
                        0.1);
        assertThat((moved.low() - origin) / unit).isCloseTo(exact.low() / 50, within(1e-9));
        assertThat((moved.high() - origin) / unit).isCloseTo(exact.high() / 50, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource({"1e-15, 0", "-1e-15, 0", "1e-9, 1"})
    void bcaCountsAResampleAsLowerOnlyBeyondRounding(double gap, double clearGap) {
        assertThat(Bounds.bca(99).lower(scripted(SKEWED, k -> k == 40 ? 4 - gap : k - 36), 0.05))
                .isEqualTo(Bounds.bca(99).lower(scripted(SKEWED, k -> k == 40 ? 4 - clearGap : k - 36), 0.05));
    }

    @Test
    void predictionsHaveTheCornishFisherTermsForSkew() {
        double z = -1.6448536269514722;
        double skew = ACCELERATION / 2;
        double error = Math.sqrt(12.5 / 20);
        assertThat(Bounds.bootstrap().predict(SKEWED, 0.05, 20))
                .isCloseTo(4 + error * (z + skew * (z * z - 1)), within(1e-9));
        assertThat(Bounds.bca().predict(SKEWED, 0.05, 20))
                .isCloseTo(4 + error * (z + skew * (2 * z * z + 1)), within(1e-9));
        assertThat(Bounds.bca().predict(Sample.of(3, 3), 0.05, 2)).isEqualTo(3);
    }

    @Test
    void aPairedSampleResamplesBothSidesTogether() {
        Sample ratio = Sample.of(5, 7).within(4, 8).withMeanSpan(1).withStatistic(counts -> 10.0 * counts[0]);
        Sample plain = Sample.of(1, 2).within(0, 3).withMeanSpan(2);
        Sample gap = ratio.minus(plain);
        assertThat(gap.values()).containsExactly(4, 5);
        assertThat(gap.greatest()).isEqualTo(5);
        assertThat(gap.possible()).isEqualTo(new Range(1, 8));
        assertThat(ratio.minus(plain.within(0.5, 3)).possible().high()).isEqualTo(7.5);
        assertThat(gap.meanSpan()).isEqualTo(3);
        assertThat(gap.resampled(new int[] {2, 0})).isEqualTo(19);
        assertThat(gap.negated().resampled(new int[] {2, 0})).isEqualTo(-19);
        assertThat(plain.minus(ratio).isPlainMean()).isFalse();
        assertThat(plain.minus(plain).isPlainMean()).isTrue();
        Sample bare = Sample.ofStatistic(6, 2, counts -> 6);
        assertThat(bare.mean()).isEqualTo(6);
        assertThat(gap.showsSpread()).isTrue();
        assertThat(bare.minus(plain).showsSpread()).isFalse();
        assertThat(plain.minus(bare).showsSpread()).isFalse();
        assertThatThrownBy(() -> plain.minus(SKEWED)).hasMessageContaining("paired");
    }

    @Test
    void eachSeedDrawsOtherResamples() {
        Sample sample = Sample.of(IntStream.range(0, 30).mapToDouble(Math::sqrt).toArray());
        assertThat(Bounds.bootstrap(99).lower(sample.withSeed(1), 0.05))
                .isNotEqualTo(Bounds.bootstrap(99).lower(sample.withSeed(2), 0.05));
    }
}
