package vouch.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import vouch.bounds.Bounds;
import vouch.core.Guarantee;
import vouch.environments.Environments;
import vouch.environments.Mdp;
import vouch.environments.TabularEnvironment;
import vouch.estimators.Estimators;
import vouch.estimators.LongHorizons;
import vouch.estimators.Models;
import vouch.log.Log;
import vouch.method.Estimate;
import vouch.method.Estimator;
import vouch.method.Gain;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.VisitRatios;
import vouch.policy.Policies;
import vouch.policy.Policy;

class LongHorizonsTest {
    private static final Policy TARGET = Policies.tabular(new double[][] {{0.2, 0.8}, {0.7, 0.3}});
    private static final List<Estimator> MARGINAL =
            List.of(LongHorizons.stateMis(), LongHorizons.pairMis(), LongHorizons.drl());

    /** From state s, action a leads to s xor a or, by a fair coin, to 0. It pays 1 + s + 2 a s. */
    private static TabularEnvironment world(int horizon) {
        Mdp process = Mdp.of("coins", 2, 2);
        for (int cell = 0; cell < 8; cell++) {
            int state = cell & 1;
            int action = cell >> 1 & 1;
            process = process.move(state, action, 0.5, cell < 4 ? state ^ action : 0, 1 + state + 2 * action * state);
        }
        return process.starting(1, 0).withHorizon(horizon);
    }

    /** Every sequence of four actions and coins, so many times. */
    private static Log population(int copies) {
        Rows rows = new Rows("episode,state,action,reward,propensity", 0);
        for (int path = 0; path < 256 * copies; path++) {
            for (int t = 0, state = 0; t < 4; t++) {
                int action = path >> 2 * t & 1;
                rows.add(path, state, action, 1 + state + 2 * action * state, 0.5);
                state = (path >> 2 * t & 2) == 0 ? state ^ action : 0;
            }
        }
        return rows.load();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 0.7})
    void eachEqualsDynamicProgrammingOnEveryPath(double discount) {
        double truth = world(4).withDiscount(discount).value(TARGET);
        double[] inOne = {0, 0.4, 0.38, 0.381};
        VisitRatios exact = problem -> (state, action) -> {
            double logged = state.step() == 0 ? 0 : 0.25;
            double ratio = state.index() == 1 ? inOne[state.step()] / logged : (1 - inOne[state.step()]) / (1 - logged);
            return Math.pow(discount, state.step()) * ratio * TARGET.probability(state, action) / 0.5;
        };
        Estimator wrongModel =
                LongHorizons.drl(Models.givenValues((state, action) -> 9 * state.index() - action.index()), exact);
        Evaluate question =
                Vouch.evaluate(population(8)).policy(TARGET).discount(discount).bound(Bounds.studentT());

        assertThat(question.with(LongHorizons.stateMis(), LongHorizons.pairMis(), wrongModel)
                        .run()
                        .estimates())
                .allSatisfy(estimate -> assertThat(estimate.value()).isCloseTo(truth, within(1e-9)));
        assertThat(question.with(LongHorizons.drl()).run().estimates().get(0).value())
                .isCloseTo(truth, within(0.01));
    }

    @Test
    void overSixtyStepsTheyErrFarLessThanPerDecisionWeights() {
        TabularEnvironment world = world(60);
        ToDoubleFunction<Estimator> error = estimator -> IntStream.range(0, 8)
                .mapToDouble(seed -> Math.abs(world.value(TARGET)
                        - Problem.of(world.rollouts(Policies.uniform(), 100, seed), TARGET, Settings.defaults())
                                .estimate(estimator, Bounds.studentT())
                                .value()))
                .sum();
        double perDecision = error.applyAsDouble(Estimators.pdis());

        assertThat(MARGINAL)
                .allSatisfy(
                        estimator -> assertThat(error.applyAsDouble(estimator)).isLessThan(perDecision / 10));
    }

    /**
     * In most episodes state 1 comes only at the start, and loops on a rare action. One comes back to it at step 40.
     */
    @Test
    void aStateThatFewEpisodesReachLateDoesNotGetALoopsProductOfRatios() {
        Rows rows = new Rows("episode,state,action,reward,propensity,truncated", 1);
        for (int e = 0; e < 300; e++) {
            for (int t = 0, state = 1; t < 41; t++) {
                int action = rows.coin(0.2);
                rows.add(e, state, action, rows.coin(0.5), action == 1 ? 0.2 : 0.8, t == 40 ? 1 : 0);
                state = e == 0 && t == 39 ? 1 : state * action;
            }
        }
        Policy staying = Policies.withProbabilities(state -> new double[] {0.1, 0.9});

        assertThat(Vouch.evaluate(rows.load())
                        .policy(staying)
                        .horizon(41)
                        .with(LongHorizons.drl())
                        .run()
                        .estimates()
                        .get(0)
                        .value())
                .isCloseTo(20.5, within(3.0));
    }

    @Test
    void aStateThatHidesThePastIsRefuted() {
        Log log = Environments.modelFail().rollouts(Policies.uniform(), 4_000, 1);
        Evaluation result = Vouch.evaluate(log)
                .policy(Policies.withProbabilities(state -> new double[] {0.9, 0.1}))
                .with(MARGINAL)
                .bound(Bounds.studentT())
                .run();

        assertThat(result.estimates()).extracting(Estimate::guarantee).containsOnly(Guarantee.NONE);
        assertThat(result.warnings()).anyMatch(warning -> warning.contains("refutes"));
    }

    @Test
    void theyCertifyAndCompareWhereTheProductOfWeightsCannot() {
        TabularEnvironment world = world(60);
        Log log = world.rollouts(Policies.uniform(), 400, 1);
        Certify question = Vouch.certify(log).policy(TARGET).against(Policies.uniform());
        PolicyComparison comparison = Vouch.compare(log)
                .policy(TARGET)
                .against(Policies.uniform())
                .with(LongHorizons.stateMis())
                .run();

        assertThat(question.run().isCertified()).isFalse();
        assertThat(question.with(LongHorizons.drl()).run().isCertified()).isTrue();
        assertThat(comparison.verdict()).isEqualTo(Gain.Verdict.BETTER);
        assertThat(comparison.gain().absolute().ends().contains(world.value(TARGET) - world.value(Policies.uniform())))
                .isTrue();
    }

    @Test
    void onNumericStatesTheyComeNearTheValueWithoutAGuarantee() {
        Rows rows = new Rows("episode,context,action,reward,propensity,truncated", 1);
        for (int e = 0; e < 300; e++) {
            for (int t = 0, state = 0; t < 30; t++) {
                int action = rows.coin(0.5);
                rows.add(e, state + 0.5, action, 1 + state + 2 * action * state, 0.5, t == 29 ? 1 : 0);
                state = rows.coin(0.5) * (state ^ action);
            }
        }
        Policy same = Policies.withProbabilities(
                state -> state.feature(0) < 1 ? new double[] {0.2, 0.8} : new double[] {0.7, 0.3});

        Evaluate question = Vouch.evaluate(rows.load()).policy(same).bound(Bounds.studentT());

        assertThat(question.horizon(30)
                        .with(Estimators.dice(), LongHorizons.pairMis(), LongHorizons.drl())
                        .run()
                        .estimates())
                .allSatisfy(estimate ->
                        assertThat(estimate.value()).isCloseTo(world(30).value(TARGET), within(1.0)));
        assertThat(question.discount(0.8).with(MARGINAL).run().estimates()).allSatisfy(estimate -> {
            assertThat(estimate.value()).isCloseTo(world(200).withDiscount(0.8).value(TARGET), within(0.2));
            assertThat(estimate.guarantee()).isEqualTo(Guarantee.NONE);
        });
    }
}
