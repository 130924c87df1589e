package vouch.bounds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import vouch.core.Guarantee;
import vouch.core.Range;
import vouch.core.VouchException;
import vouch.method.Evidence;

/** What every bound must do. A new bound joins by being in {@link Bounds#allBounds()}. */
@ParameterizedClass
@MethodSource("vouch.bounds.Bounds#allBounds")
class BoundContractTest {
    @Parameter
    Bound bound;

    private static double[] uniform(int size, long seed) {
        return new SplittableRandom(seed).doubles(size).toArray();
    }

    private static Sample unit(double[] values) {
        return Sample.of(values).within(0, 1);
    }

    @Test
    void bracketsTheMeanAndNarrowsWithMoreData() {
        IntFunction<Sample> evenlySpaced = size ->
                unit(IntStream.range(0, size).mapToDouble(i -> (i + 0.5) / size).toArray());
        Range small = bound.interval(evenlySpaced.apply(100), 0.05);
        Range large = bound.interval(evenlySpaced.apply(10_000), 0.05);

        assertThat(small.contains(0.5)).isTrue();
        assertThat(large.contains(0.5)).isTrue();
        assertThat(large.width()).isPositive().isLessThan(small.width() / 5);
    }

    @Test
    void asksLessOfTheDataAtALargerDelta() {
        Sample sample = unit(uniform(500, 2));

        assertThat(bound.lower(sample, 0.01)).isLessThan(bound.lower(sample, 0.05));
        assertThat(bound.lower(sample, 0.05)).isLessThan(bound.lower(sample, 0.25));
    }

    @Test
    void spendsHalfOfDeltaAtEachEndOfAnInterval() {
        Sample sample = unit(uniform(300, 3));
        Range interval = bound.interval(sample, 0.1);

        assertThat(interval.low()).isCloseTo(bound.lower(sample, 0.05), within(1e-12));
        assertThat(interval.high()).isCloseTo(bound.upper(sample, 0.05), within(1e-12));
    }

    @Test
    void followsAChangeOfUnits() {
        double[] values = uniform(2_000, 4);
        Sample moved = Sample.of(DoubleStream.of(values).map(x -> 40 * x - 100).toArray())
                .within(-100, -60);
        // The bounds that shuffle draw another order for other values, which moves them a little.
        double tolerance = Set.of("hcope", "betting").contains(bound.name()) ? 0.3 : 1e-9;

        assertThat(bound.lower(moved, 0.05)).isCloseTo(40 * bound.lower(unit(values), 0.05) - 100, within(tolerance));
    }

    @Test
    void givesTheSameBitsOnOneThreadAndTwo() {
        Sample sample = unit(uniform(400, 5)).withSeed(9);

        assertThat(bound.lower(sample.withThreads(2), 0.05)).isEqualTo(bound.lower(sample.withThreads(1), 0.05));
    }

    @Test
    void isNotMovedBySortingTheSample() {
        double[] values = uniform(1_000, 6);
        double[] descending =
                DoubleStream.of(values).map(x -> -x).sorted().map(x -> -x).toArray();
        double tolerance = Set.of("bootstrap", "bca").contains(bound.name()) ? 1e-3 : 1e-12;

        assertThat(bound.lower(unit(descending), 0.05)).isCloseTo(bound.lower(unit(values), 0.05), within(tolerance));
    }

    @Test
    void errsAboutAsOftenAsItPromisesOrLess() {
        boolean finite = bound.guarantee() == Guarantee.FINITE_SAMPLE;
        int trials = finite ? 1_000 : 200;
        // Asymptotic bounds get a symmetric case. The others get rare zeros, which fool bounds that trust the variance.
        double mean = finite ? 0.97 : 0.5;
        long errors = IntStream.range(0, trials)
                .mapToObj(trial -> DoubleStream.of(uniform(60, 1_000 + trial))
                        .map(u -> finite ? (u < mean ? 1 : 0) : u)
                        .toArray())
                .filter(values -> bound.lower(unit(values), 0.1) > mean)
                .count();

        double spread = 3 * Math.sqrt(trials * 0.1 * 0.9);
        assertThat((double) errors).isBetween(finite ? 0 : 0.1 * trials - spread, 0.1 * trials + spread);
    }

    @Test
    void predictsItsOwnValueOnMoreData() {
        IntFunction<Sample> skewed = size -> unit(IntStream.range(0, size)
                .mapToDouble(i -> Math.pow((i + 0.5) / size, 3))
                .toArray());
        double margin = 0.25 - bound.lower(skewed.apply(8_000), 0.05);

        assertThat(0.25 - bound.predict(skewed.apply(500), 0.05, 8_000)).isCloseTo(margin, withinPercentage(25));
    }

    @Test
    void itsConfidenceInItsOwnBoundIsOneMinusDelta() {
        Sample sample = unit(uniform(400, 9));
        Evidence evidence = new Evidence(sample, bound, 0.05);

        assertThat(evidence.confidenceAbove(bound.lower(sample, 0.05))).isCloseTo(0.95, within(2e-4));
        assertThat(evidence.confidenceAbove(0.99)).isZero();
    }

    @Test
    void claimsNothingFromOneValue() {
        assertThat(bound.interval(unit(new double[] {0.7}), 0.05)).isEqualTo(new Range(0, 1));
    }

    @Test
    void handlesConstantSamples() {
        for (double value : new double[] {0, 0.25, 1}) {
            double[] values = new double[50];
            Arrays.fill(values, value);

            assertThat(bound.lower(unit(values), 0.05)).isFinite().isLessThanOrEqualTo(value);
        }
    }

    @Test
    void asksForExactlyWhatItNeeds() {
        Sample bare = Sample.of(uniform(100, 7));
        Sample floored = bare.within(0, Double.POSITIVE_INFINITY);

        switch (bound.needs()) {
            case NOTHING -> assertThat(bound.lower(bare, 0.05)).isFinite();
            case NEAR_END -> {
                assertThat(bound.lower(floored, 0.05)).isEqualTo(bound.lower(bare.within(0, 1e9), 0.05));
                assertThatThrownBy(() -> bound.lower(bare, 0.05)).hasMessageContaining("within(");
            }
            case BOTH_ENDS ->
                assertThatThrownBy(() -> bound.lower(floored, 0.05)).hasMessageContaining("greatest");
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1, -0.1, Double.NaN})
    void refusesAnImpossibleDelta(double delta) {
        Sample sample = unit(uniform(10, 8));

        assertThatThrownBy(() -> bound.lower(sample, delta))
                .isInstanceOf(VouchException.class)
                .hasMessageContaining("Delta");
        assertThatThrownBy(() -> bound.interval(sample, delta)).isInstanceOf(VouchException.class);
    }
}
