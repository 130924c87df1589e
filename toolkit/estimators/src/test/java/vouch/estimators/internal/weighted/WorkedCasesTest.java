package vouch.estimators.internal.weighted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.bounds.Sample;
import vouch.estimators.Estimators;
import vouch.estimators.Logs;
import vouch.estimators.Models;
import vouch.estimators.ReturnDistribution;
import vouch.estimators.internal.values.ActionValues;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.method.Estimate;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.ActionDistribution;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.policy.QFunction;
import vouch.simulation.TransitionProbabilities;

/** Cases small enough for a pencil, at places where larger tests would miss a wrong formula. */
class WorkedCasesTest {
    private static final Policy EVEN = Policies.uniform();
    private static final Policy ALWAYS = Policies.always("a");

    @Test
    void pathRegressionTellsAnEndFromACut() {
        TransitionProbabilities world = new TransitionProbabilities() {
            @Override
            public double start(State state) {
                return 1;
            }

            @Override
            public double next(State state, Action action, State next) {
                return 0.75;
            }

            @Override
            public double end(State state, Action action) {
                return 0.25;
            }
        };
        Log log = Logs.csv("episode,state,action,reward,truncated|1,0,a,1,false|2,0,a,2,true");
        assertThat(Logs.value(Estimators.pathRegression(world), Logs.problem(log, ALWAYS)))
                .isEqualTo(0.25 + 0.75 * 2);
        assertThat(Logs.value(
                        Estimators.pathRegression(world),
                        Problem.of(log, ALWAYS, Settings.defaults().horizon(1))))
                .isEqualTo(1.5);
    }

    @Test
    void aDistributionHoldsOnlyReturnsWithWeightAndCountsItsAtoms() {
        ReturnDistribution returns = ReturnDistribution.of(
                Logs.problem(Logs.csv("action,reward,propensity|a,1,0.25|a,3,0.5|b,2,0.5|a,3,0.5"), ALWAYS));
        assertThat(returns.returns()).containsExactly(1, 3);
        assertThat(returns.probabilities()).containsExactly(0.5, 0.5);
        assertThat(returns.cdf(1)).isEqualTo(0.5);
        assertThat(returns.quantile(1)).isEqualTo(3);
        assertThatThrownBy(() -> returns.quantile(0)).hasMessageContaining("above 0");
    }

    @Test
    void aLevelThatSumsOfProbabilitiesMissByRoundingIsStillReached() {
        String rows =
                IntStream.rangeClosed(1, 10).mapToObj(i -> "|a," + i + ",1").collect(Collectors.joining());
        assertThat(ReturnDistribution.of(Logs.problem(Logs.csv("action,reward,propensity" + rows), ALWAYS))
                        .quantile(0.8))
                .isEqualTo(8);
    }

    @Test
    void empiricalLikelihoodFindsADualFarFromZero() {
        // Weights of 0.5, 0.5, 2 and 2 have the dual 0.5, and so the masses 1/6, 1/6, 1/3 and 1/3.
        Log log = Logs.csv("action,reward,propensity|a,1,1|a,0,1|b,1,0.25|b,1,0.25");
        Estimate estimate =
                Problem.of(log, EVEN, Settings.defaults().maxWeight(2)).estimate(Estimators.empiricalLikelihood());
        assertThat(estimate.value()).isCloseTo(5.0 / 6, within(1e-12));
        assertThat(estimate.warnings())
                .anyMatch(text -> text.contains("as they do in the log"))
                .noneMatch(text -> text.contains("log lacks"));
    }

    @Test
    void fqeAveragesOverContinuousActions() {
        // Each of two steps pays its action, and x counts the steps.
        Log log = Logs.csv(
                "episode,x,action_0,reward|1,0,0.1,0.1|1,1,0.9,0.9|2,0,0.5,0.5|2,1,0.2,0.2|3,0,1,1|3,1,0.4,0.4");
        Policy steady = state -> ActionDistribution.exactly(0.7);
        assertThat(Logs.value(Estimators.fqe(Models.linear(0)), Logs.problem(log, steady)))
                .isCloseTo(1.4, within(1e-6));
    }

    @Test
    void diceLeavesOutAStepWhoseSequelIsUnknown() {
        Log log = Logs.csv("episode,state,action,reward,truncated|1,0,a,1,false|1,0,a,1,false|1,0,a,1,true");
        assertThat(Logs.value(
                        Estimators.dice(),
                        Problem.of(log, ALWAYS, Settings.defaults().discount(0.5))))
                .isCloseTo(2, within(1e-4));
        assertThat(Estimators.dice()
                        .features(5)
                        .estimate(Logs.problem(log, ALWAYS))
                        .value())
                .isEmpty();
    }

    @Test
    void aWeightAtTheSwitchIsKeptAndSlopeSkipsWhatIsNotFinite() {
        Problem problem = Logs.problem(Logs.csv("action,reward,propensity,q_a|a,1,0.5,0"), ALWAYS);
        assertThat(Logs.value(Estimators.switchDr().lambda(2), problem)).isEqualTo(2);
        assertThat(Shrinkage.SUB_GAUSSIAN.lambdaFor(4)).isEqualTo(0.25);
        assertThat(Slope.choose(new double[] {1, Double.NaN, 1.1}, new double[] {1, 0.1, 0.5}))
                .isEqualTo(2);
        assertThat(Slope.choose(new double[] {1, 1}, new double[] {1, 1})).isZero();
    }

    @Test
    void theDefaultThresholdsDoubleFromTheRootOfTheSize() {
        // With 100 rows and a largest weight of 50, they are 10, 20 and 40. Only the last keeps the 90 weights of 25.
        Problem problem = Logs.problem(
                Logs.csv("action,reward,propensity,q_a|a,9,0.02,0" + "|a,1,0.04,0".repeat(90) + "|a,0,1,0".repeat(9)),
                ALWAYS);
        assertThat(problem.estimate(Estimators.switchDr()).details()).containsEntry("lambda", 40.0);
    }

    @Test
    void aRatioNeedsWeightAtEveryStepUnlessAModelStandsIn() {
        Problem lost =
                Logs.problem(Logs.csv("episode,action,reward,propensity,q_a,q_b|1,a,1,0.5,0,0|1,b,1,0.5,5,0"), ALWAYS);
        assertThat(Estimators.pdwis().estimate(lost).value()).isEmpty();
        assertThat(Logs.value(Estimators.wdr(), lost)).isEqualTo(1 + 5);

        Problem half = Logs.problem(Logs.csv("action,reward,propensity,q_a,q_b|a,1,0.5,3,0|b,1,0.5,3,0"), ALWAYS);
        // A quarter of the resamples hold only the row without weight.
        assertThat(half.lowerBound(Estimators.wis(), Bounds.bootstrap(200)).lower())
                .isEmpty();
        assertThat(half.estimate(Estimators.wdr(), Bounds.bootstrap(200)).upper())
                .hasValue(3);
    }

    @Test
    void magicsTermsAverageToItsEstimate() {
        PointEstimate blend =
                Estimators.magic().estimate(Logs.problem(Logs.golden("episodes"), Policies.fromColumns("target")));
        assertThat(blend.terms().orElseThrow().mean()).isCloseTo(blend.value().orElseThrow(), within(1e-9));
    }

    @Test
    void aWeightedFitCountsItsRowsByTheirWeights() {
        Log log = Logs.csv("action,reward,propensity|a,1,0.5|a,0,0.5|b,1,0.5|b,0,0.5");
        QFunction fit = Models.weightedReturns().fit(Logs.problem(log, Logs.fixed(0.75, 0.25)));
        assertThat((Double) fit.details().get("effectiveRows")).isCloseTo(4 * 4 / 5.0, within(1e-12));
        QFunction heavier = Models.weightedReturns()
                .fit(Logs.problem(log.withKnownPropensities(row -> 0.25), Logs.fixed(0.75, 0.25)));
        assertThat((Double) heavier.details().get("effectiveRows")).isCloseTo(4 * 4 / 5.0, within(1e-12));
    }

    @Test
    void mrdrsBaselineTakesUpWhatTheStateAddsToEveryReward() {
        double[] values = IntStream.of(0, 3)
                .mapToDouble(slope -> {
                    Log log = Logs.csv("action,reward,propensity,x"
                            + IntStream.range(0, 12)
                                    .mapToObj(i -> "|" + i % 2 + "," + (i * i % 5 + slope * i) + ","
                                            + (i % 3 == 0 ? 0.3 : 0.6) + "," + i)
                                    .collect(Collectors.joining()));
                    return Models.leastVariance()
                            .penalty(0)
                            .fit(Logs.problem(log, Logs.fixed(0.75, 0.25)))
                            .value(log.state(7), log.action(7));
                })
                .toArray();
        assertThat(values[1] - values[0]).isCloseTo(3 * 7, within(1e-5));
    }

    @Test
    void historyBeforeTheStartIsMissing() {
        List<Log> seen = new ArrayList<>();
        Estimators.ris((log, seed) -> {
                    seen.add(log);
                    return EVEN;
                })
                .history(5)
                .weigh(Logs.csv("episode,x,action,reward|1,7,a,0|1,8,b,0"), 1);
        assertThat(seen.get(0).states().features()).hasSize(4);
        assertThat(seen.get(0).state(0).feature(1)).isNaN();
        assertThat(seen.get(0).state(1).feature(1)).isEqualTo(7);
    }

    @Test
    void aModelBootstrapTakesNumbersForStatesAndCanBeInverted() {
        Log log = Logs.csv("action,reward,propensity,x"
                + IntStream.range(0, 20)
                        .mapToObj(i -> "|a," + 2 * i + ".5,1," + i + ".25")
                        .collect(Collectors.joining()));
        assertThat(Logs.value(Estimators.mbBootstrap().estimator(), Logs.problem(log, ALWAYS)))
                .isCloseTo(19.5, within(1e-6));
        Bound own = Estimators.wdrBootstrap().resamples(99);
        Sample sample = Sample.of(1, 2, 3, 4, 10);
        assertThat(own.tunedFor(sample, 0.05).applyAsDouble(0.1))
                .isEqualTo(Bounds.bootstrap(99).lower(sample, 0.1));
        assertThat(own.predict(sample, 0.1, 50)).isEqualTo(Bounds.bootstrap(99).predict(sample, 0.1, 50));
    }

    @Test
    void aBanditsQuickSumsAreThoseOfItsTerms() {
        Problem problem = Logs.problem(Logs.csv("action,reward,propensity|a,1,0.5|a,3,0.25|b,2,0.5|a,5,1"), ALWAYS);
        Increments data = WeightedForm.WHOLE_EPISODES.all(problem);
        assertThat(SingleSteps.suit(data)).isTrue();
        // The terms are 2, 12, 0 and 5.
        assertThat(SingleSteps.moments(data, 0, 1, 0).variance()).isCloseTo((173 - 19 * 19 / 4.0) / 3, within(1e-12));
        assertThat(SingleSteps.ratio(data).totals().get(0).effectiveSize()).isCloseTo(49 / 21.0, within(1e-12));
        assertThat(SingleSteps.ratio(data).totals().get(0).largest()).isEqualTo(4);
    }

    @Test
    void weightsRunOutOnlyIfTheyDoInEveryPart() {
        Totals<Integer> keeps = new Totals<>(0, -1, false, null);
        Totals<Integer> loses = new Totals<>(0, 2, false, null);
        assertThat(keeps.merge(loses, Integer::sum).reach()).isEqualTo(-1);
        assertThat(loses.merge(keeps, Integer::sum).reach()).isEqualTo(-1);
        assertThat(loses.merge(new Totals<>(0, 5, false, null), Integer::sum).reach())
                .isEqualTo(5);
        assertThat(new ActionValues.Remarks("m", true, List.of("x"))
                        .merge(new ActionValues.Remarks("m", true, List.of("y", "x")))
                        .warnings())
                .containsExactly("x", "y");
    }

    @Test
    void aHugeWeightSpreadsTheTwelveThresholdsFurther() {
        // From 10 to 10 × 3^12 they grow threefold. Only the last, 10 × 3^11, keeps the 90 weights of a million.
        Problem problem = Logs.problem(
                Logs.csv("action,reward,propensity,q_a|a,9," + 0.1 / Math.pow(3, 12) + ",0" + "|a,1,1e-6,0".repeat(90)
                        + "|a,0,1,0".repeat(9)),
                ALWAYS);
        assertThat((Double) problem.estimate(Estimators.switchDr()).details().get("lambda"))
                .isCloseTo(10 * Math.pow(3, 11), within(1e-3));
    }

    @Test
    void aLaterStretchOfABanditCountsOnlyItsOwnRows() {
        Problem problem = Logs.problem(Logs.csv("action,reward,propensity,q_a|a,0,1,9|a,3,0.5,1|a,1,0.5,3"), ALWAYS);
        Increments later = new Increments(
                problem,
                WeightedForm.PER_DECISION,
                problem.weights(),
                ActionValues.crossFitted(problem, Models.valueColumns("q")),
                1,
                3);
        assertThat(SingleSteps.ratio(later).value(0)).isEqualTo(2);
    }

    @Test
    void weightsRunOutAtTheLatestStepThatAnyEpisodeReaches() {
        Log log = Logs.csv("episode,action,reward,propensity|1,b,0,0.5|2,a,0,0.5|2,a,0,0.5|2,b,0,0.5");
        assertThat(Estimators.pdis().estimate(Logs.problem(log, ALWAYS)).value())
                .hasValue(0);
        assertThat(Logs.problem(log, ALWAYS).estimate(Estimators.pdis()).warnings())
                .anyMatch(text -> text.contains("zero from step 2"));
    }
}
