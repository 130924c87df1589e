package vouch.environments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import vouch.bounds.Sample;
import vouch.core.Seeds;
import vouch.log.Log;

class BanditTaskTest {
    @Test
    void weightedRewardsOfLongLogsAgreeWithTheExactValue() {
        for (BanditTask task : List.of(
                BanditTask.linear(4, 3, 1).logging(2, -2).target(6),
                BanditTask.random(3).logging(0),
                BanditTask.random(4).logging(1))) {
            Log log = task.rounds(20_000).log(1);
            Sample terms = Sample.of(IntStream.range(0, log.steps())
                    .mapToDouble(row ->
                            log.probabilities("target", row)[log.action(row).index()]
                                    / log.propensity(row)
                                    * log.reward(row))
                    .toArray());

            assertThat(terms.mean()).isCloseTo(task.value(), within(4 * terms.standardError()));
        }
    }

    @Test
    void twoLoggersShareTheRounds() {
        Log log = BanditTask.linear(3, 2, 1).logging(0, 50).rounds(10).log(1);

        assertThat(IntStream.range(0, 10).filter(row -> Math.abs(log.propensity(row) - 1 / 3.0) < 1e-12))
                .containsExactly(0, 1, 2, 3, 4);
        assertThat(log.states().width()).isEqualTo(2);
    }

    @Test
    void randomTasksStayInTheirRanges() {
        for (int seed = 0; seed < 30; seed++) {
            Log log = BanditTask.random(seed).log(1);

            assertThat(log.steps()).isBetween(100, 8_000);
            assertThat(log.actions().size()).isBetween(2, 20);
            assertThat(log.states().width()).isBetween(1, 10);
        }
    }

    @Test
    void aCubicIsStandardisedAndHasAConstantThirdDifference() {
        RandomGenerator random = Seeds.random(1, "test", 0);
        double[][] contexts = Stream.generate(() -> random.doubles(2, -1, 1).toArray())
                .limit(500)
                .toArray(double[][]::new);
        Polynomial cubic = new Polynomial(contexts, 3, 3, true, 1, random);
        Sample scores = Sample.of(Stream.of(contexts)
                .flatMapToDouble(x -> DoubleStream.of(cubic.at(x)))
                .toArray());
        DoubleUnaryOperator along = t -> cubic.at(new double[] {t, 2 * t})[1];
        DoubleUnaryOperator third = t -> along.applyAsDouble(t + 3)
                - 3 * along.applyAsDouble(t + 2)
                + 3 * along.applyAsDouble(t + 1)
                - along.applyAsDouble(t);

        assertThat(scores.mean()).isCloseTo(0, within(1e-9));
        assertThat(scores.variance()).isCloseTo(9, within(1e-9));
        assertThat(third.applyAsDouble(0))
                .isCloseTo(third.applyAsDouble(5), within(1e-6))
                .isNotCloseTo(0, within(1e-3));
    }
}
