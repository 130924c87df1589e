package vouch.neural;

import java.util.stream.IntStream;
import vouch.internal.Transitions;
import vouch.log.Log;
import vouch.method.BehaviourModel;
import vouch.method.Lesson;
import vouch.neural.internal.Batch;
import vouch.neural.internal.Distribution;
import vouch.neural.internal.ReplayBuffer;
import vouch.neural.internal.Step;
import vouch.neural.internal.Tensor;
import vouch.policy.Policy;

/**
 * Behaviour cloning: imitate the log. Discrete actions are fitted by cross-entropy. A continuous action's mean is
 * fitted by squared error, and its deviation by likelihood around that mean.
 */
public final class Bc extends ReplayLearner<Bc> implements BehaviourModel {
    Bc() {
        this(Options.of(20_000, 1e-3, Neural.mlp(256, 256)));
    }

    private Bc(Options options) {
        super("bc", options, Bc::new, Takes.DISCRETE, Takes.CONTINUOUS, Takes.LOGS);
    }

    /** The clone as a model of the logging policy, as in {@code estimatePropensities(bc())}. */
    @Override
    public Policy fit(Log log, long seed) {
        return learn(Lesson.of(log).seed(seed)).policy();
    }

    /** It needs no next states, so it uses every row. */
    @Override
    ReplayBuffer transitions(Log log, Workshop shop) {
        return new ReplayBuffer(shop.codec(), 1, log.steps())
                .add(log, IntStream.range(0, log.steps()), Transitions.successors(log));
    }

    @Override
    Agent agent(Lesson lesson, Workshop shop) {
        Actor actor = shop.codec().isDiscrete() ? Actor.softmax(shop) : Actor.bounded(shop, 0.3);
        return new Agent() {
            @Override
            public void learn(Batch batch, Step step) {
                Distribution choice = actor.at(batch);
                if (choice instanceof Distribution.Normal normal) {
                    Tensor error =
                            normal.mean().minus(batch.actions()).squared().mean();
                    Distribution spread = new Distribution.Normal(normal.mean().fixed(), normal.logDeviation());
                    step.report("squared error", error.number());
                    step.minimise(
                            "actor loss",
                            actor.optimiser,
                            error.minus(spread.logDensity(batch.actions()).mean()));
                } else {
                    step.minimise(
                            "actor loss",
                            actor.optimiser,
                            choice.logDensity(batch.actions()).mean().negated());
                }
            }

            @Override
            public Policy policy() {
                return actor.policy();
            }
        };
    }
}
