package vouch.estimators.internal.weighted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import vouch.bounds.Sample;
import vouch.core.Range;
import vouch.core.internal.math.Moments;
import vouch.core.internal.math.Vectors;
import vouch.estimators.EstimatorNames;
import vouch.estimators.Estimators;
import vouch.estimators.Logs;
import vouch.estimators.Models;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Estimator;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.policy.Policies;
import vouch.policy.Policy;

/**
 * Expectations over every possible episode of a tiny task, so there is no sampling noise. Action 0 pays -1 and ends the
 * episode. Action 1 pays the step plus 1 and goes on, for at most three steps.
 */
class EnumerationTest {
    private static final double GAMMA = 0.9;
    private static final Policy TARGET = Logs.fixed(0.2, 0.8);
    private static final double[] PROBABILITIES = {0.6, 0.4 * 0.6, 0.4 * 0.4 * 0.6, 0.4 * 0.4 * 0.4};
    private static final double TRUTH = truth(0.8);

    private static final Log ALL = Logs.csv("episode,action,reward,propensity,q_0,q_1"
            + "|0,0,-1,0.6,3,-2"
            + "|1,1,1,0.4,3,-2|1,0,-1,0.6,0,7"
            + "|2,1,1,0.4,3,-2|2,1,2,0.4,0,7|2,0,-1,0.6,1,1"
            + "|3,1,1,0.4,3,-2|3,1,2,0.4,0,7|3,1,3,0.4,1,1");

    private static double truth(double p) {
        return -(1 - p) + p * (1 + GAMMA * (-(1 - p) + p * (2 + GAMMA * (-(1 - p) + p * 3))));
    }

    private static double expectation(Sample terms) {
        return Vectors.dot(PROBABILITIES, terms.values());
    }

    @ParameterizedTest
    @ValueSource(strings = {"is", "pdis", "dr"})
    void unbiasedEstimatorsHaveTheTrueValueAsTheirExpectation(String name) {
        Problem problem = Problem.of(ALL, TARGET, Settings.defaults().discount(GAMMA));

        assertThat(expectation(
                        EstimatorNames.parse(name).estimate(problem).terms().orElseThrow()))
                .isCloseTo(TRUTH, within(1e-12));
    }

    static Stream<Arguments> declarations() {
        Settings base = Settings.defaults().discount(GAMMA).maxWeight(8);
        return Stream.of(
                        base.rewards(new Range(-1, 3)).horizon(3),
                        base.rewards(new Range(-2, 5)),
                        base.returns(new Range(-1, 6)),
                        base.rewards(new Range(-1, 3)).horizon(4).returns(new Range(-9, 6)))
                .flatMap(settings -> Stream.of(Arguments.of(settings, true), Arguments.of(settings, false)));
    }

    @ParameterizedTest
    @MethodSource("declarations")
    void shiftedTermsAreUnbiasedFromBothSides(Settings settings, boolean perDecision) {
        Problem problem = Problem.of(ALL, TARGET, settings);
        ShiftedTerms terms =
                new ShiftedTerms(problem, perDecision ? WeightedForm.PER_DECISION : WeightedForm.WHOLE_EPISODES);

        assertThat(expectation(terms.boundedBelow())).isCloseTo(TRUTH, within(1e-12));
        assertThat(expectation(terms.boundedAbove())).isCloseTo(TRUTH, within(1e-12));
        assertThat(terms.boundedBelow().possible().low())
                .isEqualTo(problem.possibleReturns().low());
        assertThat(terms.boundedAbove().possible().high())
                .isEqualTo(problem.possibleReturns().high());
    }

    @Test
    void missingSupportCannotRaiseALowerBoundEvenWithNegativeRewards() {
        // The logging policy never takes action 1, which pays -1. Plain IS gives -0.25, above the true -0.75.
        Log log = LogReader.of(
                        Map.of("action", new int[1], "reward", new double[] {-0.5}, "propensity", new double[] {1}))
                .actions(2)
                .load();
        Problem problem =
                Problem.of(log, Policies.uniform(), Settings.defaults().rewards(new Range(-1, 0)));

        assertThat(new ShiftedTerms(problem, WeightedForm.PER_DECISION)
                        .boundedBelow()
                        .mean())
                .isEqualTo(-0.75);
    }

    /** A log in which each episode is exactly as frequent as it is likely. */
    private static Log inProportion() {
        return ALL.select(IntStream.range(0, 4)
                .flatMap(e -> IntStream.generate(() -> e).limit(Math.round(12_500 * PROBABILITIES[e])))
                .toArray());
    }

    @ParameterizedTest
    @ValueSource(strings = {"wis", "pdwis", "wdr", "el", "cressie-read"})
    void consistentEstimatorsAreExactOnALogInExactProportion(String name) {
        // Cressie-Read adds one imagined episode, which moves it by a few parts in n.
        double tolerance = name.equals("cressie-read") ? 5.0 / 12_500 : 1e-9;

        assertThat(Logs.value(
                        EstimatorNames.parse(name),
                        Problem.of(inProportion(), TARGET, Settings.defaults().discount(GAMMA))))
                .isCloseTo(TRUTH, within(tolerance));
    }

    @ParameterizedTest
    @ValueSource(strings = {"wis", "pdwis", "wdr"})
    void aResampleOfARatioEqualsTheEstimatorOnTheResampledLog(String name) {
        Settings settings = Settings.defaults().discount(GAMMA);
        Estimator estimator = EstimatorNames.parse(name);
        WeightedForm form = name.equals("wis")
                ? WeightedForm.WHOLE_EPISODES
                : name.equals("pdwis")
                        ? WeightedForm.PER_DECISION
                        : WeightedForm.doublyRobust(Models.valueColumns("q"));
        Increments data = form.all(Problem.of(ALL, TARGET, settings));
        RatioSums resample = new RatioSums();
        resample.add(data, 0, 3);
        resample.add(data, 2, 1);

        assertThat(resample.value(0))
                .isCloseTo(Logs.value(estimator, Problem.of(ALL.select(0, 0, 0, 2), TARGET, settings)), within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(strings = {"wis", "pdwis", "wdr"})
    void aRatiosTermsAreItsDerivativesInEachEpisode(String name) {
        Settings settings = Settings.defaults().discount(GAMMA);
        Estimator estimator = EstimatorNames.parse(name);
        PointEstimate base = estimator.estimate(Problem.of(ALL, TARGET, settings));
        int size = 20_000;
        for (int e = 0; e < 4; e++) {
            Log oneMore = ALL.select(IntStream.concat(IntStream.range(0, size).map(i -> i % 4), IntStream.of(e))
                    .toArray());
            double influence = (size + 1)
                    * (Logs.value(estimator, Problem.of(oneMore, TARGET, settings))
                            - base.value().orElseThrow());

            assertThat(base.terms().orElseThrow().values()[e])
                    .isCloseTo(base.value().orElseThrow() + influence, within(2e-3));
        }
    }

    @Test
    void sumsOfSeparateLogsMergeIntoTheWholeLogsEstimate() {
        Settings settings = Settings.defaults().discount(GAMMA);
        Moments mean = new Moments();
        RatioSums ratio = new RatioSums();
        for (Log part : List.of(ALL.select(0), ALL.select(3, 1), ALL.select(2))) {
            Increments data =
                    WeightedForm.doublyRobust(Models.valueColumns("q")).all(Problem.of(part, TARGET, settings));
            mean.merge(Moments.of(data.terms(WeightRule.PLAIN)));
            ratio.merge(RatioSums.of(data));
        }

        assertThat(mean.mean())
                .isCloseTo(Logs.value(Estimators.doublyRobust(), Problem.of(ALL, TARGET, settings)), within(1e-12));
        assertThat(ratio.value(0))
                .isCloseTo(Logs.value(Estimators.wdr(), Problem.of(ALL, TARGET, settings)), within(1e-12));
    }

    @Test
    void aModelOfZeroTurnsDoublyRobustIntoPerDecisionSampling() {
        Problem problem = Problem.of(ALL, TARGET, Settings.defaults().discount(GAMMA));
        ValueModel zero = Models.givenValues((state, action) -> 0);

        assertThat(Logs.value(Estimators.doublyRobust(zero), problem))
                .isEqualTo(Logs.value(Estimators.pdis(), problem));
        assertThat(Logs.value(Estimators.wdr(zero), problem)).isEqualTo(Logs.value(Estimators.pdwis(), problem));
    }
}
