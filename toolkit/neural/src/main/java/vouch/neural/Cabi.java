package vouch.neural;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import vouch.log.Log;
import vouch.log.internal.transform.Logs;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.neural.dynamics.DynamicsTrainer;
import vouch.neural.internal.dynamics.WorldModel;
import vouch.neural.internal.settings.CustomSetting;
import vouch.neural.offline.Cvae;
import vouch.simulation.DoubleCheck;
import vouch.simulation.DynamicsLearner;
import vouch.simulation.TransitionModel;

/**
 * CABI: learns what a {@link DoubleCheck} needs, a model and a rollout policy for each direction. That class has the
 * rule for keeping synthetic steps. Immutable.
 *
 * <p>Lyu, Li and Lu (2022), "Double Check Your State Before Trusting It: Confidence-Aware Bidirectional Offline
 * Model-Based Imagination", arXiv:2206.07989.
 */
public final class Cabi {
    private final DynamicsLearner model;
    private final Learner policy;
    private final @Nullable DoubleCheck ready;

    Cabi(DynamicsLearner model, Learner policy) {
        this(model, policy, null);
    }

    private Cabi(DynamicsLearner model, Learner policy, @Nullable DoubleCheck ready) {
        this.model = model;
        this.policy = policy;
        this.ready = ready;
    }

    /** Settings that train in under a minute on a laptop. */
    public Cabi small() {
        return new Cabi(
                model instanceof DynamicsTrainer<?, ?> trainer ? trainer.small() : model,
                policy instanceof Cvae cvae ? cvae.small() : policy,
                ready);
    }

    /** Sets the learner of both models. By default it is an ensemble of 4 × 400 units, with up to 100 passes. */
    public Cabi model(DynamicsLearner learner) {
        return new Cabi(learner, policy);
    }

    /** Sets models that are ready. See {@link DynamicsLearner#backward()} for the second. */
    public Cabi models(TransitionModel forward, TransitionModel backward) {
        return new Cabi(model, policy, DoubleCheck.of(forward, backward));
    }

    /** Sets the learner of both rollout policies, {@code cvae()} by default. */
    public Cabi policy(Learner learner) {
        return new Cabi(model, learner, ready);
    }

    /** Learns from a log's real episodes. */
    public DoubleCheck fit(Log log, long seed) {
        return fit(Lesson.of(log.real()).seed(seed));
    }

    /** The same, keeping its progress in four files whose names begin with this one, and resuming from them. */
    public DoubleCheck fit(Log log, long seed, Path checkpoint) {
        return fit(Lesson.of(log.real()).seed(seed).checkpoint(checkpoint));
    }

    private DoubleCheck fit(Lesson lesson) {
        Log log = lesson.log().orElseThrow();
        DoubleCheck models = ready != null
                ? ready
                : DoubleCheck.of(
                        WorldModel.fitted(model, WorldModel.beside(lesson, "forward")),
                        WorldModel.fitted(model.backward(), WorldModel.beside(lesson, "backward")));
        return models.actingBy(
                policy.learn(WorldModel.beside(lesson, "forward-policy")).policy(),
                policy.learn(WorldModel.beside(lesson, Logs.reversed(log), "backward-policy"))
                        .policy());
    }

    /** Learns, and returns the log with about as many synthetic steps again. Any learner takes it. */
    public Log augment(Log log, long seed) {
        return fit(log, seed).augment(log, seed);
    }

    @Override
    public String toString() {
        return "cabi: model " + CustomSetting.of(ready == null ? model : ready.forward()) + ", policy "
                + CustomSetting.of(policy);
    }
}
