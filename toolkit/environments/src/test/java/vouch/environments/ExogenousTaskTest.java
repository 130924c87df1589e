package vouch.environments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import vouch.bounds.Sample;
import vouch.log.Log;
import vouch.policy.Policies;

class ExogenousTaskTest {
    @Test
    void sellingAtRandomFetchesTheMeanPrice() {
        assertThat(Environments.orderExecution(0, 1)
                        .returns(Policies.uniform(), 2_000, 1)
                        .mean())
                .isCloseTo(5, within(0.1));
    }

    @Test
    void pricesFollowTheActionsOnlyWithAnImpact() {
        ToDoubleBiFunction<Double, String> lastPrice = (impact, action) -> Environments.orderExecution(impact, 1)
                .rollouts(Policies.always(action), 1, 1)
                .state(99)
                .number("price");

        assertThat(lastPrice.applyAsDouble(0.0, "5")).isEqualTo(lastPrice.applyAsDouble(0.0, "0"));
        assertThat(lastPrice.applyAsDouble(1.0, "5"))
                .isCloseTo(0.81 * lastPrice.applyAsDouble(1.0, "0"), within(1e-12));
    }

    @Test
    void neverOrderingLosesTheMeanDemand() {
        Sample returns = Environments.inventory(0).returns(Policies.always("0"), 2_000, 1);

        assertThat(returns.mean()).isCloseTo(-600, within(4 * returns.standardError()));
    }

    @Test
    void stockPaysForOrderingAndHolding() {
        Log log = Environments.inventory(0).rollouts(Policies.always("10"), 1, 1);
        double left = log.state(50).number("stock") + 10 - log.state(51).number("demand");

        assertThat(log.state(51).number("stock")).isEqualTo(left);
        assertThat(log.reward(50)).isCloseTo(-1 - 0.25 * left, within(1e-12));
    }

    @Test
    void aCoinEarnsItsProceedsLessTheMeanPrice() {
        Log log = Environments.coinSale().rollouts(Policies.always("5"), 1, 1);
        double[] prices = IntStream.range(0, 60)
                .mapToDouble(row -> log.state(row).number("price"))
                .toArray();

        assertThat(log.discountedReturn(0, 1))
                .isCloseTo((prices[0] + prices[1]) / 2 - Sample.of(prices).mean(), within(1e-9));
    }

    @Test
    void theCarDrawsOnItsBatteryOrBurnsFuel() {
        ExogenousTask car = Environments.hybridCar(List.of(new double[] {20, 20, 20}));
        Log electric = car.rollouts(Policies.always("off"), 1, 1);

        // The road takes 6,479 W, so the battery gives 7,199 W, which is 34.94 A at 220 V and 0.4 ohms.
        assertThat(electric.state(1).number("charge")).isCloseTo(0.65 - 34.94 / 23_400, within(1e-6));
        assertThat(electric.discountedReturn(0, 1)).isCloseTo(0, within(1e-12));
        assertThat(electric.steps()).isEqualTo(3);
        assertThat(car.rollouts(Policies.always("up10"), 1, 1).reward(0)).isCloseTo(-0.68816, within(1e-5));
        assertThatThrownBy(() -> Environments.hybridCar(List.of(new double[] {1, -1})))
                .hasMessageContaining("A speed");
    }

    @ParameterizedTest
    @CsvSource({"4,246.40", "2,226.16", "0,150.00", "-3,59.49"})
    void theRingHasItsKnownValues(double c, double value) {
        double[] signs = {-1, 1, 1, -1};

        assertThat(Environments.ring().value(Policies.softmax(state -> new double[] {c * signs[state.index()], 0})))
                .isCloseTo(value, within(0.005));
    }
}
