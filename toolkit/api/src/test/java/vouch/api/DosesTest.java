package vouch.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import vouch.bounds.Bounds;
import vouch.core.Guarantee;
import vouch.estimators.Kernel;
import vouch.estimators.Models;
import vouch.log.LargeLog;
import vouch.log.LogReader;
import vouch.method.Estimate;
import vouch.method.Estimator;
import vouch.method.ValueModel;
import vouch.policy.Policies;
import vouch.policy.Policy;

class DosesTest {
    private static final int GRID = 4_000;

    /** Doses on a fine grid from 0 to 4, so that a mean over the log is an integral. */
    private static LogReader grid(DoubleUnaryOperator reward) {
        Rows rows = new Rows("action,reward,propensity", 0);
        IntStream.range(0, GRID)
                .mapToDouble(i -> 4 * (i + 0.5) / GRID)
                .forEach(dose -> rows.add(dose, reward.applyAsDouble(dose), 0.25));
        return rows.reader().continuousAction("action");
    }

    private static Estimate estimate(LogReader reader, String dose, Estimator estimator) {
        return Vouch.evaluate(reader.load())
                .policy(Policies.always(dose))
                .with(estimator)
                .bound(Bounds.studentT())
                .run()
                .estimates()
                .get(0);
    }

    @Test
    void theKernelAddsItsVarianceToASquareUnlessAModelTakesItOut() {
        LogReader squares = grid(dose -> dose * dose);
        ValueModel exact = Models.givenValues((state, action) -> Math.pow(action.values()[0], 2));

        assertThat(estimate(squares, "2", Kernel.kernelIs().bandwidth(0.2)).value())
                .isCloseTo(4.04, within(1e-9));
        assertThat(estimate(squares, "2", Kernel.kernelWis().bandwidth(0.2)).value())
                .isCloseTo(4.04, within(1e-9));
        assertThat(estimate(squares, "2", Kernel.kernelDr(exact).bandwidth(0.2)).value())
                .isCloseTo(4, within(1e-9));
    }

    @Test
    void aDeclaredBoundaryKeepsTheKernelsMass() {
        assertThat(estimate(grid(dose -> 1), "0", Kernel.kernelIs().bandwidth(0.2))
                        .value())
                .isCloseTo(0.5, within(1e-6));
        assertThat(estimate(
                                grid(dose -> 1).actionsIn(0, 4),
                                "0",
                                Kernel.kernelIs().bandwidth(0.2))
                        .value())
                .isCloseTo(1, within(1e-6));
    }

    private static LogReader noisy(long seed, int count) {
        Rows rows = new Rows("action,reward,propensity", seed);
        for (double dose : rows.random.doubles(count).toArray()) {
            rows.add(dose, rows.coin(0.8 - 3 * Math.pow(dose - 0.5, 2)), 1);
        }
        return rows.reader().continuousAction("action").actionsIn(0, 1);
    }

    @Test
    void theTunedBandwidthErrsLessThanANarrowOrAWideOne() {
        ToDoubleFunction<Kernel> error = kernel -> IntStream.range(0, 20)
                .mapToDouble(seed ->
                        Math.pow(estimate(noisy(seed, 1_000), "0.5", kernel).value() - 0.8, 2))
                .sum();

        assertThat(error.applyAsDouble(Kernel.kernelWis()))
                .isLessThan(error.applyAsDouble(Kernel.kernelWis().bandwidth(0.005)))
                .isLessThan(error.applyAsDouble(Kernel.kernelWis().bandwidth(0.15)));
    }

    @Test
    void onlyTheSmoothedPolicyCanBeCertified() {
        Certify question = Vouch.certify(noisy(1, 3_000).load())
                .against(Policies.loggingPolicy())
                .rewardsIn(0, 1);
        Certification sharp = question.policy(Policies.always("0.5"))
                .with(Kernel.kernelIs().bandwidth(0.1))
                .run();
        Certification smoothed =
                question.policy(Policies.smoothed(Policies.always("0.5"), 0.1)).run();

        assertThat(sharp.isCertified()).isFalse();
        assertThat(sharp.toString()).contains("smoothed(");
        assertThat(smoothed.isCertified()).isTrue();
        assertThat(smoothed.guarantee()).isEqualTo(Guarantee.FINITE_SAMPLE);
    }

    @Test
    void kernelsSelectCompareAndStream() {
        LogReader reader = noisy(1, 3_000).partSize(2_000);
        Policy middle = Policies.always("0.5");
        Policy low = Policies.always("0.2");

        assertThat(Vouch.select(reader.load())
                        .among(low, middle)
                        .by(Kernel.kernelWis().bandwidth(0.05))
                        .run()
                        .best()
                        .name())
                .isEqualTo(middle.name());
        assertThat(Vouch.compare(reader.load())
                        .policy(middle)
                        .against(low)
                        .run()
                        .gain()
                        .estimate()
                        .value())
                .isCloseTo(0.27, within(0.08));
        try (LargeLog streamed = reader.stream()) {
            assertThat(Vouch.evaluate(streamed)
                            .policy(middle)
                            .with(Kernel.kernelIs())
                            .run()
                            .estimates()
                            .get(0)
                            .value())
                    .isCloseTo(estimate(reader, "0.5", Kernel.kernelIs()).value(), within(1e-10));
        }
    }

    @Test
    void aProbabilityWhereADensityBelongsIsRefused() {
        Rows rows = new Rows("action,reward,propensity", 0);
        IntStream.range(0, 200).forEach(i -> rows.add(0.1 * (i % 5), 1, 0.2));

        assertThatThrownBy(() -> estimate(rows.reader().continuousAction("action"), "0.2", Kernel.kernelIs()))
                .hasMessageContainingAll("row 2", "\"propensity\"", "a probability where a density belongs");
    }
}
