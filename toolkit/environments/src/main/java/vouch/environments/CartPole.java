package vouch.environments;

import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.StateSpace;
import vouch.simulation.Environment;

/** Barto, Sutton and Anderson's (1983) cart pole, with the constants and Euler steps of Gymnasium's CartPole-v1. */
final class CartPole implements ControlTask.Physics {
    private static final double GRAVITY = 9.8;
    private static final double POLE_MASS = 0.1;
    private static final double TOTAL_MASS = 1.1;
    private static final double HALF_LENGTH = 0.5;
    private static final double FORCE = 10;
    private static final double TICK = 0.02;
    private static final double TRACK = 2.4;
    private static final double FALLEN = Math.toRadians(12);

    static Environment create(int horizon) {
        return new ControlTask(
                "cart-pole",
                new CartPole(),
                StateSpace.vector("position", "velocity", "angle", "angular_velocity"),
                ActionSpace.labelled("left", "right"),
                new Range(1, 1),
                horizon);
    }

    @Override
    public double[] start(RandomGenerator random) {
        return IntStream.range(0, 4)
                .mapToDouble(i -> -0.05 + 0.1 * random.nextDouble())
                .toArray();
    }

    @Override
    public double[] advance(double[] state, Action action) {
        double sin = StrictMath.sin(state[2]);
        double cos = StrictMath.cos(state[2]);
        double drive = ((action.index() == 1 ? FORCE : -FORCE) + POLE_MASS * HALF_LENGTH * state[3] * state[3] * sin)
                / TOTAL_MASS;
        double turn = (GRAVITY * sin - cos * drive) / (HALF_LENGTH * (4.0 / 3 - POLE_MASS * cos * cos / TOTAL_MASS));
        double slide = drive - POLE_MASS * HALF_LENGTH * turn * cos / TOTAL_MASS;
        return new double[] {
            state[0] + TICK * state[1], state[1] + TICK * slide, state[2] + TICK * state[3], state[3] + TICK * turn
        };
    }

    @Override
    public double reward(double[] from, Action action, double[] to) {
        return 1;
    }

    @Override
    public boolean isOver(double[] state) {
        return Math.abs(state[0]) > TRACK || Math.abs(state[2]) > FALLEN;
    }
}
