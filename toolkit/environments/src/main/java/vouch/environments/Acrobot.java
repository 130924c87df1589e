package vouch.environments;

import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.StateSpace;
import vouch.simulation.Environment;

/**
 * Sutton's (1996) acrobot, with the constants of Gymnasium's Acrobot-v1. Each link has unit mass, length and moment of
 * inertia. The state is the shoulder's and the elbow's angle, both 0 when hanging, and their speeds.
 */
final class Acrobot implements ControlTask.Physics {
    private static final double GRAVITY = 9.8;
    private static final double TICK = 0.2;
    private static final Range SHOULDER_SPEED = new Range(-4 * Math.PI, 4 * Math.PI);
    private static final Range ELBOW_SPEED = new Range(-9 * Math.PI, 9 * Math.PI);

    static Environment create(int horizon) {
        return new ControlTask(
                "acrobot",
                new Acrobot(),
                StateSpace.vector(
                        "shoulder_cos",
                        "shoulder_sin",
                        "elbow_cos",
                        "elbow_sin",
                        "shoulder_velocity",
                        "elbow_velocity"),
                ActionSpace.labelled("back", "coast", "forward"),
                new Range(-1, 0),
                horizon);
    }

    @Override
    public double[] start(RandomGenerator random) {
        return IntStream.range(0, 4)
                .mapToDouble(i -> random.nextDouble(-0.1, 0.1))
                .toArray();
    }

    @Override
    public double[] advance(double[] state, Action action) {
        double[] reached = RungeKutta.step(at -> rate(at, action.index() - 1), state, TICK);
        return new double[] {
            Math.IEEEremainder(reached[0], 2 * Math.PI),
            Math.IEEEremainder(reached[1], 2 * Math.PI),
            SHOULDER_SPEED.nearest(reached[2]),
            ELBOW_SPEED.nearest(reached[3])
        };
    }

    /** Solves the two equations of motion, whose mass matrix is [[whole, shared], [shared, outer]]. */
    private static double[] rate(double[] state, double torque) {
        double bend = StrictMath.cos(state[1]);
        double lever = 0.5 * StrictMath.sin(state[1]);
        double whole = 3.5 + bend;
        double shared = 1.25 + 0.5 * bend;
        double outer = 1.25;
        double outerWeight = 0.5 * GRAVITY * StrictMath.sin(state[0] + state[1]);
        double onShoulder =
                lever * state[3] * (state[3] + 2 * state[2]) - 1.5 * GRAVITY * StrictMath.sin(state[0]) - outerWeight;
        double onElbow = torque - lever * state[2] * state[2] - outerWeight;
        double determinant = whole * outer - shared * shared;
        return new double[] {
            state[2],
            state[3],
            (outer * onShoulder - shared * onElbow) / determinant,
            (whole * onElbow - shared * onShoulder) / determinant
        };
    }

    @Override
    public double reward(double[] from, Action action, double[] to) {
        return isOver(to) ? 0 : -1;
    }

    @Override
    public boolean isOver(double[] state) {
        return StrictMath.cos(state[0]) + StrictMath.cos(state[0] + state[1]) < -1;
    }

    @Override
    public double[] observe(double[] state) {
        return new double[] {
            StrictMath.cos(state[0]),
            StrictMath.sin(state[0]),
            StrictMath.cos(state[1]),
            StrictMath.sin(state[1]),
            state[2],
            state[3]
        };
    }
}
