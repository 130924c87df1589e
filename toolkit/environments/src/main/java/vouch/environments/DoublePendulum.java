package vouch.environments;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import org.apache.commons.math3.util.FastMath;
import vouch.core.Range;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.StateSpace;
import vouch.simulation.Environment;

/** Two uniform rods. The first angle is 0 hanging down, and the second is measured from the first rod. */
final class DoublePendulum implements ControlTask.Physics {
    private static final Range TORQUE = new Range(-50, 50);

    /** Faster joints would outrun the step of the integrator. */
    private static final Range SPEED = new Range(-30, 30);

    private static final double MASS = 0.5;
    private static final double GRAVITY = 9.8;
    private static final double TICK = 0.02;

    static Environment create() {
        return new ControlTask(
                "double-pendulum",
                new DoublePendulum(),
                StateSpace.vector("cos1", "sin1", "cos2", "sin2", "speed1", "speed2"),
                ActionSpace.continuous("torque").within(TORQUE),
                new Range(-4, 0),
                50);
    }

    @Override
    public double[] start(RandomGenerator random) {
        double[] state = {0.1, 0.1, 0.01, 0.01};
        Arrays.setAll(state, i -> state[i] * random.nextGaussian());
        return state;
    }

    @Override
    public double[] advance(double[] state, Action action) {
        double torque = TORQUE.nearest(action.values()[0]);
        double[] next = RungeKutta.step(at -> rate(at, torque), state, TICK);
        next[2] = SPEED.nearest(next[2]);
        next[3] = SPEED.nearest(next[3]);
        return next;
    }

    private static double[] rate(double[] state, double torque) {
        double cos = FastMath.cos(state[1]);
        double swirl = MASS / 2 * FastMath.sin(state[1]);
        double outer = MASS / 3;
        double shared = outer + MASS / 2 * cos;
        double whole = MASS * (5.0 / 3 + cos);
        double hanging = MASS / 2 * GRAVITY * FastMath.sin(state[0] + state[1]);
        double first =
                swirl * state[3] * (2 * state[2] + state[3]) - 1.5 * MASS * GRAVITY * FastMath.sin(state[0]) - hanging;
        double second = torque - swirl * state[2] * state[2] - hanging;
        double determinant = whole * outer - shared * shared;
        return new double[] {
            state[2],
            state[3],
            (outer * first - shared * second) / determinant,
            (whole * second - shared * first) / determinant
        };
    }

    @Override
    public double reward(double[] from, Action action, double[] to) {
        double across = FastMath.sin(to[0]) + FastMath.sin(to[0] + to[1]);
        double below = 2 + FastMath.cos(to[0]) + FastMath.cos(to[0] + to[1]);
        return -Math.sqrt(across * across + below * below);
    }

    @Override
    public boolean isOver(double[] state) {
        return false;
    }

    @Override
    public double[] observe(double[] state) {
        return new double[] {
            FastMath.cos(state[0]),
            FastMath.sin(state[0]),
            FastMath.cos(state[1]),
            FastMath.sin(state[1]),
            state[2],
            state[3]
        };
    }
}
