package vouch.neural;

import java.util.function.Function;
import java.util.stream.Stream;
import vouch.core.InvalidLogException;
import vouch.internal.Check;
import vouch.internal.Text;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.StateSpace;
import vouch.method.Lesson;
import vouch.neural.internal.Batches;
import vouch.neural.internal.ReplayBuffer;
import vouch.neural.internal.Step;
import vouch.neural.internal.Trainee;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.simulation.Environment;

/**
 * A learner that draws batches of past transitions. An episode that was cut off is continued from its last state, and
 * one that ended is not.
 *
 * @param <L> the kind of learner
 */
public abstract class ReplayLearner<L extends ReplayLearner<L>> extends NeuralLearner<L> {
    private static final int WARM_UP = 1_000;
    private static final int CAPACITY = 1_000_000;

    private record Mix(Log log, double share) {
        @Override
        public String toString() {
            return Text.exact(share) + " from " + log.fingerprint();
        }
    }

    ReplayLearner(String name, Options options, Function<Options, L> maker, Takes... takes) {
        super(name, options, maker, takes);
    }

    /** Takes a share of every batch from another log, such as a model's rollouts. */
    public L mixing(Log other, double share) {
        return with("mixing", new Mix(other, Check.fraction(share, "The share of the other log")));
    }

    @Override
    final Stream<Log> otherLogs() {
        return options.find("mixing", Mix.class).map(Mix::log).stream();
    }

    abstract Agent agent(Lesson lesson, Workshop shop);

    /** The transitions of a log that this learner can use. */
    ReplayBuffer transitions(Log log, Workshop shop) {
        ReplayBuffer buffer = new ReplayBuffer(shop.codec(), shop.rewardScale(), log.steps()).add(log);
        if (buffer.size() == 0) {
            throw new InvalidLogException(
                    log.source(),
                    -1,
                    null,
                    "every decision was cut off in an unknown state, so there is no "
                            + "transition to learn from. Log the next states.");
        }
        return buffer;
    }

    @Override
    final Trainee<Policy> trainee(Lesson lesson, Workshop shop) {
        Agent agent = agent(lesson, shop);
        Batches own = lesson.log()
                .<Batches>map(log -> transitions(log, shop))
                .orElseGet(() -> experience(lesson.environment().orElseThrow(), agent, shop));
        Batches batches = options.find("mixing", Mix.class)
                .map(mix -> own.mixedWith(transitions(mix.log(), shop), mix.share()))
                .orElse(own);
        return new Trainee<>() {
            @Override
            public void update(Step step) {
                agent.learn(batches.draw(options.count("batchSize"), step), step);
            }

            @Override
            public Policy result() {
                return agent.policy();
            }
        };
    }

    /** Runs whole episodes, one step for each update, after a warm-up of uniform actions. */
    private Batches experience(Environment environment, Agent agent, Workshop shop) {
        ReplayBuffer buffer =
                shop.parts().keep("experience", new ReplayBuffer(shop.codec(), shop.rewardScale(), CAPACITY));
        Policy uniform = state -> Policies.uniform()
                .at(
                        shop.codec().isDiscrete()
                                ? state
                                : State.of(StateSpace.vector(), shop.codec().box(), 0));
        return (size, step) -> {
            while (buffer.added() < WARM_UP + step.index()) {
                Policy policy = buffer.added() < WARM_UP
                        ? uniform
                        : agent.explorer((double) step.index() / options.count("updates"));
                Log episode = environment.rollouts(policy, 1, step.random().nextLong());
                step.report("episode return", episode.discountedReturn(0, environment.discount()));
                buffer.add(episode);
            }
            return buffer.draw(size, step);
        };
    }
}
