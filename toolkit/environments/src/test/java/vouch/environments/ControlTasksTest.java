package vouch.environments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import vouch.bounds.Sample;
import vouch.log.Action;
import vouch.log.Log;
import vouch.policy.Policies;
import vouch.simulation.Environment;

class ControlTasksTest {
    static Stream<Arguments> recorded() {
        return Stream.of(
                Arguments.of("mountain-car", new MountainCar(), true),
                Arguments.of("cart-pole", new CartPole(), true),
                Arguments.of("acrobot", new Acrobot(), true),
                Arguments.of("pendulum", new Pendulum(), false));
    }

    /** Each step starts from Gymnasium's state, since chaos would otherwise magnify the last bit. */
    @ParameterizedTest
    @MethodSource("recorded")
    void followGymnasiumStepByStep(String name, ControlTask.Physics physics, boolean ends) throws IOException {
        List<double[]> rows = Files.readAllLines(Path.of("src/test/resources", name + ".csv")).stream()
                .skip(1)
                .map(line -> Stream.of(line.split(","))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
        int end = 3 + physics.start(new SplittableRandom(1)).length;
        for (int i = 1; i < rows.size(); i++) {
            double[] row = rows.get(i);
            double[] from = Arrays.copyOfRange(rows.get(i - 1), 3, end);
            Action action = ends ? Action.discrete((int) row[0]) : Action.continuous(row[0]);
            double[] to = physics.advance(from, action);

            assertThat(to).containsExactly(Arrays.copyOfRange(row, 3, end), within(1e-10));
            assertThat(physics.observe(to)).containsExactly(Arrays.copyOfRange(row, end, row.length), within(1e-5));
            assertThat(physics.reward(from, action, to)).isCloseTo(row[1], within(1e-10));
            assertThat(physics.isOver(to)).isEqualTo(row[2] == 1).isEqualTo(ends && i == rows.size() - 1);
        }
        assertThat(rows).hasSizeGreaterThan(15);
    }

    @Test
    void theSwingUpKeepsItsEnergyAndGainsTheMomentumOfItsForce() {
        SwingUp physics = new SwingUp(-100);
        double[] start = {0, 0.3, 1, -2};
        double[] free = start;
        double[] pushed = start;
        for (int step = 0; step < 20; step++) {
            free = physics.advance(free, Action.continuous(0));
            pushed = physics.advance(pushed, Action.continuous(50));
        }

        assertThat(energy(free)).isCloseTo(energy(start), within(1e-3));
        assertThat(momentum(pushed) - momentum(start)).isCloseTo(10, within(1e-2));
        assertThat(physics.isOver(pushed)).isTrue();
        assertThat(physics.reward(start, Action.continuous(0), pushed)).isEqualTo(-100);
        assertThat(physics.reward(start, Action.continuous(0), free)).isCloseTo(Math.cos(free[2]), within(1e-12));
    }

    private static double momentum(double[] s) {
        return s[1] + 0.1 * (s[1] + 0.5 * s[3] * Math.cos(s[2]));
    }

    private static double energy(double[] s) {
        double across = s[1] + 0.5 * s[3] * Math.cos(s[2]);
        double down = 0.5 * s[3] * Math.sin(s[2]);
        return 0.5 * s[1] * s[1]
                + 0.05 * (across * across + down * down)
                + 0.5 * (0.1 / 12) * s[3] * s[3]
                + 0.1 * 9.8 * 0.5 * Math.cos(s[2]);
    }

    @Test
    void aStickyActionRepeatsAtMostFourTimesWithinItsStep() {
        Environment car = Environments.mountainCar(10);
        Log always = Environments.sticky(car, 1).rollouts(Policies.always("right"), 1, 1);
        Log plain = Environments.mountainCar(50).rollouts(Policies.always("right"), 1, 1);
        assertThat(always.steps()).isEqualTo(10);
        assertThat(always.state(3).vector()).containsExactly(plain.state(15).vector());
        assertThat(always.reward(3)).isEqualTo(-5);

        // A step lasts 1 + p + p² + p³ + p⁴ moves on average.
        Sample returns = Environments.sticky(car, 0.25).returns(Policies.uniform(), 2_000, 1);
        assertThat(returns.mean()).isCloseTo(-10 * (1 - Math.pow(0.25, 5)) / 0.75, within(4 * returns.standardError()));
        assertThat(Environments.sticky(Environments.cartPole(), 1)
                        .returns(Policies.always("left"), 1, 1)
                        .mean())
                .isEqualTo(Environments.cartPole()
                        .returns(Policies.always("left"), 1, 1)
                        .mean());
    }
}
