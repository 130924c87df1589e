package vouch.environments;

import java.util.random.RandomGenerator;
import vouch.core.Range;
import vouch.internal.Check;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.State;
import vouch.log.StateSpace;
import vouch.simulation.Environment;
import vouch.simulation.Simulation;

/** A deterministic physical system with a random start, discrete actions and the same reward on every step. */
record ControlTask(String name, Physics physics, StateSpace states, ActionSpace actions, double reward, int timeLimit)
        implements Environment {
    /** The laws of motion. */
    interface Physics {
        double[] start(RandomGenerator random);

        double[] advance(double[] state, int action);

        boolean isOver(double[] state);
    }

    ControlTask {
        Check.atLeast(1, timeLimit, "The horizon");
    }

    @Override
    public Range rewards() {
        return new Range(reward, reward);
    }

    @Override
    public Simulation start(RandomGenerator random) {
        return new Simulation() {
            private double[] values = physics.start(random);

            @Override
            public State state() {
                return State.of(states, actions, 0, values);
            }

            @Override
            public double step(Action action) {
                values = physics.advance(values, action.index());
                return reward;
            }

            @Override
            public boolean isTerminated() {
                return physics.isOver(values);
            }
        };
    }

    @Override
    public String toString() {
        return Environments.describe(this);
    }
}
