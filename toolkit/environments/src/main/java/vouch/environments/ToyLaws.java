package vouch.environments;

import java.util.random.RandomGenerator;
import vouch.core.Range;
import vouch.log.ActionSpace;
import vouch.log.State;
import vouch.log.StateSpace;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** The tasks of {@link MarkovTask} whose laws take a line or two. */
final class ToyLaws {
    private static final Range UNIT = new Range(-1, 1);

    private ToyLaws() {}

    static MarkovTask drift() {
        MarkovTask.Laws laws = new MarkovTask.Laws() {
            @Override
            public double[] start(RandomGenerator random) {
                return new double[2];
            }

            @Override
            public double[] step(double[] state, double[] action, int time, RandomGenerator random) {
                double first = random.nextGaussian();
                double second = 0.9 * first + Math.sqrt(1 - 0.81) * random.nextGaussian();
                return new double[] {
                    0.9 * state[0] + 0.1 * (action[0] + first),
                    0.9 * state[1] + 0.1 * (action[0] + second),
                    -(state[0] - state[1]) * (state[0] - state[1])
                };
            }

            @Override
            public Policy logger(RandomGenerator random) {
                return Policies.uniform();
            }
        };
        return new MarkovTask(
                "correlated-drift",
                laws,
                StateSpace.vector("first", "second"),
                ActionSpace.continuous("push").within(UNIT),
                100);
    }

    static MarkovTask jump() {
        MarkovTask.Laws laws = new MarkovTask.Laws() {
            @Override
            public double[] start(RandomGenerator random) {
                return new double[] {random.nextDouble(), 0};
            }

            @Override
            public double[] step(double[] state, double[] action, int time, RandomGenerator random) {
                double excess = action[0] - (state[0] >= 0.65 && state[0] <= 0.75 ? 0.2 : 0.8);
                return new double[] {state[0], excess < 0 ? 0 : Math.max(10 * excess * excess, 0.4), 0};
            }

            @Override
            public Policy logger(RandomGenerator random) {
                State narrow = State.of(
                        StateSpace.vector(), ActionSpace.continuous("force").within(new Range(0.7, 0.9)), 0);
                return state -> Policies.uniform().at(narrow);
            }
        };
        return new MarkovTask(
                "jump",
                laws,
                StateSpace.vector("position", "height"),
                ActionSpace.continuous("force").within(new Range(0, 1)),
                1);
    }

    static MarkovTask refrigerator() {
        MarkovTask.Laws laws = new MarkovTask.Laws() {
            @Override
            public double[] start(RandomGenerator random) {
                return new double[] {10, 0};
            }

            @Override
            public double[] step(double[] state, double[] action, int time, RandomGenerator random) {
                double next = state[0] - action[0] + (0.02 + 0.06 * state[1]) * (15 - state[0]);
                return new double[] {next, (time + 1) % 50 >= 40 ? 1 : 0, -Math.abs(next + 1)};
            }

            @Override
            public Policy logger(RandomGenerator random) {
                return Policies.gaussian(state -> new double[] {0.2 * state.number("temperature") + 0.75}, 0.1);
            }
        };
        return new MarkovTask(
                "refrigerator",
                laws,
                StateSpace.vector("temperature", "door"),
                ActionSpace.continuous("cooling").within(UNIT),
                200);
    }
}
