package vouch.learning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.OptionalInt;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import vouch.bounds.Sample;
import vouch.environments.Environments;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.Log;
import vouch.log.Recorder;
import vouch.log.State;
import vouch.log.StateSpace;
import vouch.method.Learned;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.method.Regressor;
import vouch.policy.ActionDistribution;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.simulation.Environment;
import vouch.simulation.Simulation;
import vouch.simulation.TransitionModel;
import vouch.simulation.VectorEnvironment;

class GroundingTest {
    private static final Regressor LINEAR = (inputs, targets, seed) -> new LeastSquares(inputs, targets)::predict;
    private static final Grounding PLAIN = Learners.grounding(LINEAR);
    private static final Policy EXPLORING = Policies.gaussian(state -> new double[] {0.1}, 0.3);
    private static final Policy STEADY = state -> ActionDistribution.exactly(0.4);

    /** A noiseless joint that closes a share of the gap to the command given some steps before, 0 or 1. */
    private record Joint(double response, int delay) implements Environment {
        private static final StateSpace STATES = StateSpace.vector("angle");
        private static final ActionSpace ACTIONS = ActionSpace.continuous("command");

        @Override
        public String name() {
            return "joint";
        }

        @Override
        public StateSpace states() {
            return STATES;
        }

        @Override
        public ActionSpace actions() {
            return ACTIONS;
        }

        @Override
        public int timeLimit() {
            return 12;
        }

        @Override
        public Simulation start(RandomGenerator random) {
            return new Simulation() {
                private double angle;
                private double before;

                @Override
                public State state() {
                    return State.of(STATES, ACTIONS, 0, angle);
                }

                @Override
                public double step(Action action) {
                    angle += response * ((delay == 0 ? action.values()[0] : before) - angle);
                    before = action.values()[0];
                    return -Math.abs(angle - 1);
                }

                @Override
                public boolean isTerminated() {
                    return false;
                }
            };
        }
    }

    private static double[] angles(Environment world) {
        Log log = world.rollouts(STEADY, 1, 1);
        return IntStream.range(0, log.steps())
                .mapToDouble(row -> log.state(row).feature(0))
                .toArray();
    }

    private static Environment ground(Grounding method, Environment simulator, Environment real) {
        return method.ground(simulator, real.rollouts(EXPLORING, 20, 1), EXPLORING, 2);
    }

    @Test
    void theGroundedJointMovesAsTheRealOneAndSmoothingBlendsTheTwo() {
        Environment simulator = new Joint(0.9, 0);
        Environment real = new Joint(0.2, 0);

        assertThat(angles(ground(PLAIN, simulator, real))).containsExactly(angles(real), within(1e-8));
        assertThat(angles(ground(PLAIN.smoothing(0.5), simulator, real)))
                .containsExactly(angles(new Joint(0.55, 0)), within(1e-8));
        assertThat(angles(ground(PLAIN.smoothing(0), simulator, real))).containsExactly(angles(simulator));
        assertThat(angles(ground(PLAIN, simulator, simulator))).containsExactly(angles(simulator), within(1e-8));
    }

    @Test
    void aDeclaredAngleMayWrapAround() {
        Environment joint = new Joint(1, 0);
        Recorder near = new Recorder("start", joint.states(), joint.actions(), OptionalInt.of(12), 1);
        Log start = near.step(State.of(joint.states(), joint.actions(), 0, 3), Action.continuous(0), 0)
                .terminate()
                .build();
        DoubleFunction<Environment> wheel = gain -> {
            TransitionModel model = (states, actions, randoms) -> IntStream.range(0, states.size())
                    .mapToObj(i -> new TransitionModel.Outcome(
                            State.of(
                                    joint.states(),
                                    joint.actions(),
                                    0,
                                    Math.IEEEremainder(
                                            states.get(i).feature(0)
                                                    + gain * actions.get(i).values()[0],
                                            2 * Math.PI)),
                            0,
                            false))
                    .toList();
            return model.environment(start).withMargin(Double.POSITIVE_INFINITY);
        };
        double[] wanted = angles(wheel.apply(0.2));

        assertThat(angles(ground(PLAIN.angles("angle"), wheel.apply(0.5), wheel.apply(0.2))))
                .containsExactly(wanted, within(0.01));
        assertThat(Math.abs(angles(ground(PLAIN, wheel.apply(0.5), wheel.apply(0.2)))[11] - wanted[11]))
                .isGreaterThan(0.01);
    }

    @Test
    void onlyAHistoryRevealsADelay() {
        Environment real = new Joint(0.5, 1);

        assertThat(angles(ground(PLAIN.history(1), new Joint(0.9, 0), real)))
                .containsExactly(angles(real), within(1e-7));
        assertThat(Math.abs(angles(ground(PLAIN, new Joint(0.9, 0), real))[11] - angles(real)[11]))
                .isGreaterThan(0.1);
    }

    @Test
    void aSimulatorThatStepsManyEpisodesAtOnceStaysOne() {
        Environment joint = new Joint(0.9, 0);
        TransitionModel model = (states, actions, randoms) -> IntStream.range(0, states.size())
                .mapToObj(i -> new TransitionModel.Outcome(
                        State.of(
                                joint.states(),
                                joint.actions(),
                                0,
                                0.1 * states.get(i).feature(0)
                                        + 0.9 * actions.get(i).values()[0]),
                        0,
                        false))
                .toList();

        Environment grounded =
                ground(PLAIN.history(1), model.environment(joint.rollouts(STEADY, 1, 1)), new Joint(0.5, 1));

        assertThat(grounded).isInstanceOf(VectorEnvironment.class);
        assertThat(angles(grounded)).containsExactly(angles(new Joint(0.5, 1)), within(1e-7));
    }

    @Test
    void theEnvelopeAddsItsNoiseToEveryAction() {
        Log log = Learners.noiseEnvelope(new Joint(1, 0), 0.3).rollouts(STEADY, 500, 1);
        Sample reached = Sample.of(IntStream.range(0, log.steps())
                .filter(row -> log.step(row) > 0)
                .mapToDouble(row -> log.state(row).feature(0))
                .toArray());

        assertThat(reached.mean()).isCloseTo(0.4, within(0.015));
        assertThat(reached.variance()).isCloseTo(0.09, within(0.006));
    }

    @Test
    void groundingFindsTheDeadbeatControllerThatThePlainSimulatorMisses() {
        Environment real = new Joint(0.2, 0);
        Evolution search = Learners.cmaEs(Learners.linearPolicy(real))
                .generations(60, 12)
                .episodes(1)
                .spread(1);
        Transfer plain = Learners.transfer(new Joint(0.9, 0), search).tests(1);
        ToDoubleFunction<Learner> value = learner -> real.returns(
                        Policies.withoutNoise(learner.learn(Lesson.of(real)).policy()), 1, 1)
                .mean();

        // The command 5 − 4x reaches the target in one step, and stays there.
        assertThat(((DifferentiablePolicy) search.learn(Lesson.of(real)).policy()).parameters())
                .containsExactly(new double[] {-4, 5, 0}, within(0.01));
        assertThat(value.applyAsDouble(plain.grounded(PLAIN, 5, 5))).isCloseTo(0, within(0.01));
        assertThat(value.applyAsDouble(plain)).isLessThan(-1);
    }

    @Test
    void theLoopStopsAndKeepsTheStartWhenNothingBeatsIt() {
        Environment real = new Joint(0.2, 0);
        DifferentiablePolicy best = Learners.linearPolicy(real).withParameters(-4, 5, 0);

        Learned learned = Learners.transfer(
                        new Joint(0.9, 0), Learners.cmaEs(best).generations(3, 6))
                .rounds(100)
                .learn(Lesson.of(real));

        assertThat(((DifferentiablePolicy) learned.policy()).parameters()).containsExactly(best.parameters());
        assertThat(learned.curves().get(0).updates()).containsExactly(0, 1, 2, 3);
        assertThat(learned.warnings()).anyMatch(warning -> warning.contains("No candidate beat"));
    }

    @Test
    void whatCannotWorkIsRefusedWithAFix() {
        Environment joint = new Joint(0.9, 0);
        Log noiseless = joint.rollouts(state -> ActionDistribution.exactly(1 - 0.5 * state.feature(0)), 5, 1);

        assertThatThrownBy(() -> PLAIN.ground(joint, noiseless, EXPLORING, 1))
                .hasMessageContaining("command")
                .hasMessageContaining("noise on the actions");
        assertThatThrownBy(() -> ground(PLAIN.matching("speed"), joint, joint))
                .hasMessageContaining("Use one of: angle");
        assertThatThrownBy(() -> PLAIN.ground(Environments.cartPole(), noiseless, EXPLORING, 1))
                .hasMessageContaining("discrete");
        assertThatThrownBy(() -> Learners.transfer(joint, Learners.cmaEs(Learners.linearPolicy(joint)))
                        .learn(Lesson.of(noiseless)))
                .hasMessageContaining("needs an environment");
    }
}
