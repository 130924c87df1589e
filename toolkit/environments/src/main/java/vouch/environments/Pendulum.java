package vouch.environments;

import java.util.random.RandomGenerator;
import vouch.core.Range;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.StateSpace;
import vouch.simulation.Environment;

/** A rod of unit mass and length, with the constants of Gymnasium's Pendulum-v1. The angle is 0 upright. */
final class Pendulum implements ControlTask.Physics {
    private static final Range TORQUE = new Range(-2, 2);
    private static final Range SPEED = new Range(-8, 8);
    private static final double GRAVITY = 10;
    private static final double TICK = 0.05;

    static Environment create(int horizon) {
        return new ControlTask(
                "pendulum",
                new Pendulum(),
                StateSpace.vector("cos", "sin", "angular_velocity"),
                ActionSpace.continuous("torque").within(TORQUE),
                new Range(-cost(Math.PI, SPEED.high(), TORQUE.high()), 0),
                horizon);
    }

    private static double cost(double angle, double speed, double torque) {
        return angle * angle + 0.1 * speed * speed + 0.001 * torque * torque;
    }

    @Override
    public double[] start(RandomGenerator random) {
        return new double[] {random.nextDouble(-Math.PI, Math.PI), random.nextDouble(-1, 1)};
    }

    @Override
    public double[] advance(double[] state, Action action) {
        double push = 1.5 * GRAVITY * StrictMath.sin(state[0]) + 3 * TORQUE.nearest(action.values()[0]);
        double speed = SPEED.nearest(state[1] + TICK * push);
        return new double[] {state[0] + TICK * speed, speed};
    }

    @Override
    public double reward(double[] from, Action action, double[] to) {
        return -cost(Math.IEEEremainder(from[0], 2 * Math.PI), from[1], TORQUE.nearest(action.values()[0]));
    }

    @Override
    public boolean isOver(double[] state) {
        return false;
    }

    @Override
    public double[] observe(double[] state) {
        return new double[] {StrictMath.cos(state[0]), StrictMath.sin(state[0]), state[1]};
    }
}
