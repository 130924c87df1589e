package vouch.neural;

import java.util.random.RandomGenerator;
import vouch.core.Range;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.StateSpace;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.simulation.Environment;
import vouch.simulation.Simulation;

/**
 * A task of two steps, whose answers have closed forms. With continuous actions the reward is 1 − 2 (a − 0.4)², and
 * then 2 − 2 (a + 0.3)². With discrete ones, action 0 first pays 1 and ends it; action 1 pays nothing, and then 2.
 */
record TwoSteps(boolean discrete) implements Environment {
    static final double DISCOUNT = 0.9;
    static final double[] BEST = {0.4, -0.3};
    static final TwoSteps AMOUNTS = new TwoSteps(false);
    static final TwoSteps CHOICES = new TwoSteps(true);

    static double reward(int stage, double action) {
        return 1 + stage - 2 * Math.pow(action - BEST[stage], 2);
    }

    State at(int stage) {
        return State.of(states(), actions(), 0, stage);
    }

    Log uniformLog() {
        return rollouts(Policies.uniform(), 2_000, 1);
    }

    double centre(Policy policy, int stage) {
        return policy.at(at(stage)).centre().values()[0];
    }

    @Override
    public String name() {
        return "two steps";
    }

    @Override
    public StateSpace states() {
        return StateSpace.vector("stage");
    }

    @Override
    public ActionSpace actions() {
        return discrete
                ? ActionSpace.discrete(2)
                : ActionSpace.continuous("amount").within(new Range(-1, 1));
    }

    @Override
    public int timeLimit() {
        return 2;
    }

    @Override
    public double discount() {
        return DISCOUNT;
    }

    @Override
    public Simulation start(RandomGenerator random) {
        return new Simulation() {
            private int stage;

            @Override
            public State state() {
                return at(stage);
            }

            @Override
            public double step(Action action) {
                if (!discrete) {
                    return reward(stage++, Math.max(-1, Math.min(1, action.values()[0])));
                }
                double reward = stage == 0 ? 1 - action.index() : 2 * action.index();
                stage += action.index() == 0 ? 2 : 1;
                return reward;
            }

            @Override
            public boolean isTerminated() {
                return stage >= 2;
            }
        };
    }
}
