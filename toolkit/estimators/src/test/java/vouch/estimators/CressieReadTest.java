package vouch.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import vouch.core.Range;
import vouch.log.LogReader;
import vouch.method.Estimate;
import vouch.method.Problem;
import vouch.method.Settings;

/** The closed form against its definition: the extremes of a linear function on a ball cut by two planes. */
class CressieReadTest {
    private static final int SIZE = 40;

    private final double[] rewards = new SplittableRandom(1).doubles(SIZE).toArray();

    private static double[] weights(double mean) {
        return IntStream.range(0, SIZE)
                .mapToDouble(i -> mean + (i % 4 - 1.5) * 0.4)
                .toArray();
    }

    private Estimate estimate(double[] weights, double maxWeight) {
        return Problem.of(
                        LogReader.of(Map.of("action", new int[SIZE], "reward", rewards))
                                .actions(2)
                                .load()
                                .withKnownPropensities(row -> 0.1 / weights[row]),
                        Logs.fixed(0.1, 0.9),
                        Settings.defaults().rewards(new Range(-1, 2)).maxWeight(maxWeight))
                .estimate(Estimators.cressieRead());
    }

    /** Masses (1 + u) / (n + 1) on the log and one more weight, which sum to 1 and give the weights a mean of 1. */
    private record Planes(RealVector weights, RealMatrix normals, DecompositionSolver solver) {
        static Planes of(double[] logged, double extra) {
            RealVector weights = new ArrayRealVector(logged).append(extra);
            RealMatrix normals = MatrixUtils.createRealMatrix(
                    new double[][] {new ArrayRealVector(SIZE + 1, 1).toArray(), weights.toArray()});
            return new Planes(weights, normals, new SingularValueDecomposition(normals).getSolver());
        }

        RealVector nearest() {
            return solver.solve(new ArrayRealVector(new double[] {0, SIZE + 1 - weights.getL1Norm()}));
        }

        double cost() {
            return nearest().dotProduct(nearest());
        }

        double extreme(double[] rewards, double edge, int side, double budget) {
            RealVector gains = weights.ebeMultiply(new ArrayRealVector(rewards).append(edge));
            RealVector free = gains.subtract(solver.solve(normals.operate(gains)));
            return (gains.dotProduct(nearest().mapAdd(1)) + side * free.getNorm() * Math.sqrt(budget - cost()))
                    / (SIZE + 1);
        }
    }

    @ParameterizedTest
    @CsvSource({"0.97, 3", "1.04, 3", "1.04, 30", "0.75, 4", "1.4, 2.5"})
    void theIntervalHoldsEveryDistributionWithinTheBudget(double mean, double maxWeight) {
        Planes[] both = {Planes.of(weights(mean), 0), Planes.of(weights(mean), maxWeight)};
        double budget = both[mean < 1 ? 1 : 0].cost() + new FDistribution(1, SIZE).inverseCumulativeProbability(0.95);
        double[] ends = IntStream.range(0, 4)
                .filter(i -> both[i / 2].cost() <= budget)
                .mapToDouble(i -> both[i / 2].extreme(rewards, i % 2 == 0 ? -1 : 2, i % 2 == 0 ? -1 : 1, budget))
                .sorted()
                .toArray();
        Estimate estimate = estimate(weights(mean), maxWeight);
        assertThat(estimate.lower().orElseThrow()).isCloseTo(ends[0], within(1e-6));
        assertThat(estimate.upper().orElseThrow()).isCloseTo(ends[ends.length - 1], within(1e-6));
    }

    @Test
    void noLargestWeightIsTheLimitOfLargeOnes() {
        DoubleStream.of(0.9, 1.04).mapToObj(CressieReadTest::weights).forEach(weights -> {
            Estimate open = estimate(weights, Double.POSITIVE_INFINITY);
            Estimate large = estimate(weights, 1e7);
            assertThat(open.value()).isCloseTo(large.value(), within(1e-5));
            assertThat(open.lower().orElseThrow()).isCloseTo(large.lower().orElseThrow(), within(1e-5));
            assertThat(open.upper().orElseThrow()).isCloseTo(large.upper().orElseThrow(), within(1e-5));
        });
    }
}
