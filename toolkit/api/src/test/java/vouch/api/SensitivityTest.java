package vouch.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.NonNegativeConstraint;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import vouch.core.Range;
import vouch.log.Log;
import vouch.method.Gain;
import vouch.policy.Policies;
import vouch.policy.Policy;

class SensitivityTest {
    /** By Charnes and Cooper's change of variables, the ratio's optimum is that of a linear programme. */
    private static double programme(Log log, Policy policy, double strength, GoalType goal) {
        int rows = log.steps();
        double[] earned = new double[rows + 1];
        double[] mass = new double[rows + 1];
        List<LinearConstraint> constraints = new ArrayList<>();
        for (int row = 0; row < rows; row++) {
            mass[row] = policy.probability(log.state(row), log.action(row));
            earned[row] = mass[row] * log.reward(row);
            for (Relationship side : List.of(Relationship.LEQ, Relationship.GEQ)) {
                double[] limit = new double[rows + 1];
                limit[row] = 1;
                limit[rows] = -1 - (1 / log.propensity(row) - 1) * (side == Relationship.LEQ ? strength : 1 / strength);
                constraints.add(new LinearConstraint(limit, side, 0));
            }
        }
        constraints.add(new LinearConstraint(mass, Relationship.EQ, 1));
        return new SimplexSolver()
                .optimize(
                        new LinearObjectiveFunction(earned, 0),
                        new LinearConstraintSet(constraints),
                        goal,
                        new NonNegativeConstraint(true),
                        PivotSelectionRule.BLAND)
                .getValue();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1.3, 2, 10})
    void theRangeIsThatOfTheLinearProgramme(double strength) {
        Rows rows = new Rows("action,reward,propensity", 1);
        IntStream.range(0, 25)
                .forEach(i -> rows.add(i % 2, rows.random.nextGaussian(), rows.random.nextDouble(0.1, 0.9)));
        Policy policy = Policies.withProbabilities(state -> new double[] {0.3, 0.7});
        Range range =
                Vouch.evaluate(rows.load()).policy(policy).sensitivity(strength).range(strength);
        Range ofCosts = Vouch.evaluate(rows.reader().cost("reward").load())
                .policy(policy)
                .sensitivity(strength)
                .range(strength);

        assertThat(List.of(range, ofCosts)).allSatisfy(each -> {
            assertThat(each.low()).isCloseTo(programme(rows.load(), policy, strength, GoalType.MINIMIZE), within(1e-7));
            assertThat(each.high())
                    .isCloseTo(programme(rows.load(), policy, strength, GoalType.MAXIMIZE), within(1e-7));
        });
    }

    /** Treatment does nothing. Health, which is not logged, doubles or halves its odds, and decides the outcome. */
    @Test
    void aKnownConfounderOverturnsAFalseResultAtItsOwnStrength() {
        Rows rows = new Rows("action,reward,propensity", 1);
        for (int i = 0; i < 40_000; i++) {
            int healthy = rows.coin(0.5);
            rows.add(rows.coin((1 + healthy) / 3.0), healthy, 0.5);
        }
        Log log = rows.load();
        PolicyComparison naive = Vouch.compare(log)
                .policy(Policies.always("1"))
                .against(Policies.always("0"))
                .run();
        Sensitivity ofValue = Vouch.evaluate(log).policy(Policies.always("1")).sensitivity(2);

        assertThat(naive.verdict()).isEqualTo(Gain.Verdict.BETTER);
        assertThat(naive.sensitivity().orElseThrow().overturnedAt().orElseThrow())
                .isBetween(1.85, 2.0);
        assertThat(Vouch.certify(log)
                        .policy(Policies.always("1"))
                        .against(Policies.loggingPolicy())
                        .sensitivity(2)
                        .overturnedAt()
                        .orElseThrow())
                .isBetween(1.85, 2.0);
        assertThat(ofValue.interval(2).contains(0.5)).isTrue();
        assertThat(ofValue.interval(1.5).contains(0.5)).isFalse();
    }

    @Test
    void weightingRemovesAnImbalanceThatThePropensitiesExplain() {
        Log log = Rows.csv("context,action,reward,propensity"
                        + ("|1,a,0,0.75".repeat(3) + "|1,b,0,0.25|0,a,0,0.25" + "|0,b,0,0.75".repeat(3)).repeat(10))
                .load();
        Overlap overlap = Vouch.evaluate(log).policy(Policies.always("a")).overlap();

        assertThat(overlap.bands())
                .containsExactly(
                        new Overlap.Band("0", 0.5, 0),
                        new Overlap.Band("1 to 2", 0.375, overlap.bands().get(1).weight()),
                        new Overlap.Band("2 to 5", 0.125, overlap.bands().get(2).weight()));
        assertThat(overlap.bands().get(2).weight()).isCloseTo(0.5, within(1e-12));
        assertThat(overlap.imbalances().get(0).before()).isCloseTo(0.5, within(1e-12));
        assertThat(overlap.imbalances().get(0).after()).isCloseTo(0, within(1e-12));
    }
}
