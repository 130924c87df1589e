package vouch.environments;

import java.util.function.IntToDoubleFunction;
import vouch.log.Action;
import vouch.log.State;
import vouch.simulation.Simulation;

/** The episode of a bandit. */
final class OneDecision implements Simulation {
    private final State context;
    private final IntToDoubleFunction reward;
    private boolean done;

    OneDecision(State context, IntToDoubleFunction reward) {
        this.context = context;
        this.reward = reward;
    }

    @Override
    public State state() {
        return context;
    }

    @Override
    public double step(Action action) {
        done = true;
        return reward.applyAsDouble(action.index());
    }

    @Override
    public boolean isTerminated() {
        return done;
    }
}
