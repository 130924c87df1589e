package vouch.environments;

import java.util.Arrays;
import java.util.random.RandomGenerator;
import vouch.core.Range;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.StateSpace;
import vouch.simulation.Environment;

/** A uniform pole, 1 m long, on a cart without friction. The angle is 0 upright. */
record SwingUp(double crashReward) implements ControlTask.Physics {
    private static final Range FORCE = new Range(-10, 10);
    private static final double GRAVITY = 9.8;
    private static final double POLE_MASS = 0.1;
    private static final double TOTAL_MASS = 1.1;
    private static final double HALF_LENGTH = 0.5;
    private static final double TICK = 0.05;
    private static final double TRACK = 3;

    static Environment create(int horizon, double crashReward) {
        return new ControlTask(
                "swing-up",
                new SwingUp(crashReward),
                StateSpace.vector("position", "velocity", "cos", "sin", "angular_velocity"),
                ActionSpace.continuous("force").within(FORCE),
                new Range(Math.min(-1, crashReward), Math.max(1, crashReward)),
                horizon);
    }

    /** The motor's force is a fifth number of the state, which a policy does not see. */
    static Environment lagged(int horizon) {
        SwingUp ideal = new SwingUp(-100);
        Range reach = new Range(-7, 7);
        ControlTask.Physics physics = new ControlTask.Physics() {
            @Override
            public double[] start(RandomGenerator random) {
                return Arrays.copyOf(ideal.start(random), 5);
            }

            @Override
            public double[] advance(double[] state, Action action) {
                double force = state[4] + 0.4 * (reach.nearest(action.values()[0]) - state[4]);
                double[] next = Arrays.copyOf(ideal.advance(Arrays.copyOf(state, 4), Action.continuous(force)), 5);
                next[4] = force;
                return next;
            }

            @Override
            public double reward(double[] from, Action action, double[] to) {
                return ideal.reward(from, action, to);
            }

            @Override
            public boolean isOver(double[] state) {
                return ideal.isOver(state);
            }

            @Override
            public double[] observe(double[] state) {
                return ideal.observe(state);
            }
        };
        Environment plain = create(horizon, ideal.crashReward());
        return new ControlTask("lagged-swing-up", physics, plain.states(), plain.actions(), plain.rewards(), horizon);
    }

    @Override
    public double[] start(RandomGenerator random) {
        return new double[] {
            random.nextDouble(-1, 1),
            random.nextDouble(-2, 2),
            Math.PI + random.nextDouble(-1, 1),
            random.nextDouble(-3, 3)
        };
    }

    @Override
    public double[] advance(double[] state, Action action) {
        double force = FORCE.nearest(action.values()[0]);
        return RungeKutta.step(at -> rate(at, force), state, TICK);
    }

    private static double[] rate(double[] state, double force) {
        double sin = StrictMath.sin(state[2]);
        double coupling = POLE_MASS * HALF_LENGTH * StrictMath.cos(state[2]);
        double inertia = 4.0 / 3 * POLE_MASS * HALF_LENGTH * HALF_LENGTH;
        double onCart = force + POLE_MASS * HALF_LENGTH * state[3] * state[3] * sin;
        double onPole = POLE_MASS * GRAVITY * HALF_LENGTH * sin;
        double determinant = TOTAL_MASS * inertia - coupling * coupling;
        return new double[] {
            state[1],
            (inertia * onCart - coupling * onPole) / determinant,
            state[3],
            (TOTAL_MASS * onPole - coupling * onCart) / determinant
        };
    }

    @Override
    public double reward(double[] from, Action action, double[] to) {
        return isOver(to) ? crashReward : StrictMath.cos(to[2]);
    }

    @Override
    public boolean isOver(double[] state) {
        return Math.abs(state[0]) > TRACK;
    }

    @Override
    public double[] observe(double[] state) {
        return new double[] {state[0], state[1], StrictMath.cos(state[2]), StrictMath.sin(state[2]), state[3]};
    }
}
