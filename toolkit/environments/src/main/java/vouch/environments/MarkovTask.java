package vouch.environments;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import vouch.core.Seeds;
import vouch.internal.Check;
import vouch.internal.Outcomes;
import vouch.internal.Rollouts;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.StateSpace;
import vouch.policy.Policy;
import vouch.simulation.Environment;
import vouch.simulation.Simulation;
import vouch.simulation.TransitionModel;

/** A small task for dynamics models. It shows its whole state, and comes with its true dynamics and a usual log. */
public final class MarkovTask implements Environment {
    /** The laws of one task. */
    interface Laws {
        double[] start(RandomGenerator random);

        /** The next state and then the reward. The action lies within its range. */
        double[] step(double[] state, double[] action, int time, RandomGenerator random);

        /** The policy that logs one episode. */
        Policy logger(RandomGenerator random);
    }

    private final String name;
    private final Laws laws;
    private final StateSpace states;
    private final ActionSpace actions;
    private final int timeLimit;

    MarkovTask(String name, Laws laws, StateSpace states, ActionSpace actions, int timeLimit) {
        this.name = name;
        this.laws = laws;
        this.states = states;
        this.actions = actions;
        this.timeLimit = timeLimit;
    }

    /**
     * SlipRunner, over 100 steps. A velocity follows v′ = 0.9 v + 0.2 a with a little noise, and pays its speed along a
     * heading less 0.1 ‖a‖². Beyond a speed of 1.8 the runner stumbles, stops and loses 5. The usual log runs slowly
     * along the first axis, and almost never shows a stumble.
     */
    public static MarkovTask slipRunner(double degrees) {
        return SlipRunner.create(Check.finite(degrees, "The heading"));
    }

    /**
     * The HIV model of Adams and others (2004) over 400 days from a fresh infection, with the reward of the WhyNot
     * package. The features are the base-10 logarithms of six counts, and the actions are two drugs' efficacies. The
     * usual log keeps near doses that are drawn for each episode. It is a benchmark, and no guide to treatment.
     */
    public static MarkovTask hiv() {
        return Hiv.create();
    }

    /**
     * Two numbers that drift together, over 100 steps from 0: s′ = 0.9 s + 0.1 a, with noise of deviation 0.1 and
     * correlation 0.9. The reward is −(s₁ − s₂)², which a model with independent noise overstates tenfold.
     */
    public static MarkovTask correlatedDrift() {
        return ToyLaws.drift();
    }

    /**
     * One jump, after Chen and others (2024). With a force a above a threshold c the height is max(10 (a − c)², 0.4),
     * and otherwise 0. The threshold is 0.2 at positions from 0.65 to 0.75, and 0.8 elsewhere. It pays nothing. The
     * usual log has forces from 0.7 to 0.9.
     */
    public static MarkovTask jump() {
        return ToyLaws.jump();
    }

    /**
     * The refrigerator of Luo and others (2024), over 200 steps from 10 °C: T′ = T − a + (0.02 + 0.06 door)(15 − T),
     * and the reward is −|T′ + 1|. The door is open for the last 10 of every 50 steps. The usual log does not look at
     * it.
     */
    public static MarkovTask refrigerator() {
        return ToyLaws.refrigerator();
    }

    /** The true dynamics, as a model. */
    public TransitionModel dynamics() {
        return new TransitionModel() {
            @Override
            public List<Outcome> sample(List<State> from, List<Action> taken, List<RandomGenerator> randoms) {
                Outcomes.requireEqual(from, taken, randoms);
                return IntStream.range(0, from.size())
                        .mapToObj(row -> step(from.get(row), taken.get(row), randoms.get(row)))
                        .toList();
            }

            @Override
            public String name() {
                return "true";
            }
        };
    }

    /** The usual log, with exact propensities. */
    public Log log(int episodes, long seed) {
        return Rollouts.log(
                this,
                IntStream.range(0, Check.atLeast(1, episodes, "The number of episodes"))
                        .mapToObj(e -> Rollouts.trajectories(
                                        this,
                                        laws.logger(Seeds.random(seed, "logger", e)),
                                        1,
                                        Seeds.derive(seed, "log", e))
                                .get(0))
                        .toList());
    }

    /** The same task with another horizon. */
    public MarkovTask withTimeLimit(int steps) {
        return new MarkovTask(name, laws, states, actions, Check.atLeast(1, steps, "The time limit"));
    }

    private TransitionModel.Outcome step(State from, Action action, RandomGenerator random) {
        double[] values = action.values();
        Check.that(values.length == actions.size(), values.length, "The action's length", "that of the task's");
        Arrays.setAll(values, d -> actions.ranges().get(d).nearest(values[d]));
        double[] here = from.space().equals(states)
                ? from.vector()
                : states.features().stream()
                        .mapToDouble(feature -> from.number(feature.name()))
                        .toArray();
        double[] result = laws.step(here, values, from.step(), random);
        return new TransitionModel.Outcome(
                State.of(states, actions, 0, Arrays.copyOf(result, here.length)).atStep(from.step() + 1),
                result[here.length],
                false);
    }

    @Override
    public Simulation start(RandomGenerator random) {
        return new Simulation() {
            private State now = State.of(states, actions, 0, laws.start(random));

            @Override
            public State state() {
                return now;
            }

            @Override
            public double step(Action action) {
                TransitionModel.Outcome outcome = MarkovTask.this.step(now, action, random);
                now = outcome.next();
                return outcome.reward();
            }

            @Override
            public boolean isTerminated() {
                return false;
            }
        };
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public StateSpace states() {
        return states;
    }

    @Override
    public ActionSpace actions() {
        return actions;
    }

    @Override
    public int timeLimit() {
        return timeLimit;
    }

    @Override
    public String toString() {
        return Environments.describe(this);
    }
}
