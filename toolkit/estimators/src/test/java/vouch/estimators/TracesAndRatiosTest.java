package vouch.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import vouch.environments.Environments;
import vouch.environments.TabularEnvironment;
import vouch.log.Log;
import vouch.method.Estimate;
import vouch.method.Estimator;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.simulation.Environment;

class TracesAndRatiosTest {
    private static final TabularEnvironment GRID = Environments.gridworld(3, 6).withDiscount(0.9);
    private static final Policy TARGET = Logs.fixed(0.1, 0.4, 0.1, 0.4);

    /** It cannot tell states apart, so the traces decide the answer. */
    private static final Regressor MEAN = (inputs, targets, seed) -> {
        double mean = DoubleStream.of(targets).average().orElseThrow();
        return input -> mean;
    };

    @Test
    void atZeroBothTracesAreFqeAndWithATableAllReachTheExactValue() {
        Problem problem = Logs.problem(GRID.rollouts(Policies.uniform(), 400, 1), TARGET);
        Function<ValueModel, Double> value = model -> Logs.value(Estimators.fqe(model), problem);

        assertThat(List.of(value.apply(Models.qLambda(MEAN, 0)), value.apply(Models.treeBackup(MEAN, 0))))
                .containsOnly(value.apply(Models.fittedQ(MEAN)));
        assertThat(List.of(
                        value.apply(Models.qLambda(Models.linear(0), 0.9)),
                        value.apply(Models.treeBackup(Models.linear(0), 0.9))))
                .allMatch(each -> Math.abs(each - GRID.value(TARGET)) < 1e-8);
    }

    @Test
    void aTraceCarriesBackItsShareOfTheNextError() {
        Log log = Logs.csv("episode,x,action,reward|1,1,a,0|1,2,a,4|2,3,a,0|2,4,b,0");
        Problem problem = Logs.problem(log, Logs.fixed(0.75, 0.25));
        Function<ValueModel, Double> value = model -> Logs.value(Estimators.fqe(model), problem);

        // The second step is fitted as 2, so its errors are +2 after action a and −2 after b.
        assertThat(value.apply(Models.qLambda(MEAN, 0.5))).isCloseTo(2, within(1e-12));
        assertThat(value.apply(Models.treeBackup(MEAN, 0.5)))
                .isCloseTo(2 + 0.5 * (0.75 * 2 - 0.25 * 2) / 2, within(1e-12));
    }

    @Test
    void withATableDiceIsTheCountModel() {
        Problem problem = Logs.problem(
                Environments.modelWin().withHorizon(6).withDiscount(0.8).rollouts(Policies.uniform(), 200, 1),
                Logs.fixed(0.2, 0.8));
        Log ending = Logs.csv("episode,state,action,reward|1,0,a,1|1,0,b,2|2,0,b,0|2,1,a,3|2,0,a,5|3,1,b,1");
        Problem open = Logs.problem(ending, Logs.fixed(0.2, 0.8));
        Estimator timed = Estimators.fqe(Models.counts());

        assertThat(Logs.value(Estimators.dice(), open)).isCloseTo(Logs.value(timed, open), within(1e-6));
        // With a horizon it keeps the steps apart, as the count model does for a policy that looks at the step.
        assertThat(Logs.value(Estimators.dice(), problem))
                .isCloseTo(
                        Logs.value(timed, problem.withPolicy(Policies.withProbabilities(state ->
                                new double[] {0.2 + 1e-12 * state.step(), 0.8}))),
                        within(1e-6));
    }

    @Test
    void thePriorPullsTheRatiosTowardsOneByTheConjugateShare() {
        Problem problem = Logs.problem(Logs.csv("action,reward|a,1|a,1|a,1|a,1|b,0|b,0|b,0|b,0"), Logs.fixed(1, 0));

        Estimate estimate = problem.estimate(Estimators.dice().prior(0.5));

        // Four rows ask for a ratio of 2, and a prior worth four rows for 1.
        assertThat(estimate.value()).isCloseTo(0.75, within(1e-6));
        assertThat((double) estimate.details().get("posteriorDeviation")).isCloseTo(0.5 / Math.sqrt(8), within(1e-6));
    }

    @Test
    void randomFeaturesValueAContinuousTask() {
        Environment mass = Environments.homingMass();
        Function<Double, Policy> braking =
                gain -> Policies.gaussian(new double[][] {{-gain, 0, -gain, 0}, {0, -gain, 0, -gain}}, 1, 1);
        double truth = mass.returns(braking.apply(0.3), 10_000, 1).mean();
        double logged = mass.returns(braking.apply(0.1), 10_000, 1).mean();

        double found = Logs.value(
                Estimators.dice(), Logs.problem(mass.rollouts(braking.apply(0.1), 300, 1), braking.apply(0.3)));

        assertThat(found).isCloseTo(truth, within(Math.abs(truth - logged) / 2));
    }
}
