package vouch.neural;

import vouch.core.NoEvidenceException;
import vouch.internal.Check;
import vouch.log.Log;
import vouch.method.Lesson;
import vouch.neural.internal.Loop;
import vouch.neural.internal.Parts;
import vouch.neural.internal.Step;
import vouch.neural.internal.Torch;
import vouch.neural.internal.Trainee;
import vouch.policy.Policy;
import vouch.simulation.Environment;
import vouch.simulation.TransitionModel;
import vouch.simulation.TransitionScore;

/**
 * MOREC with model updates. PPO learns a policy in one Gaussian model for five rounds. For the next five it tunes the
 * model, so that the policy's rollouts earn a high dynamics reward. One update is one round of either kind.
 *
 * <p>Luo, Xu, Cao and Yu (2024), "Reward-Consistent Dynamics Models are Strongly Generalizable for Offline
 * Reinforcement Learning", Appendix F.2.
 */
public final class MorecMu extends OnPolicyLearner<MorecMu> {
    private static final int TURN = 5;

    MorecMu() {
        this(Neural.ppo()
                .options
                .with("updates", 500)
                .with("model", Given.of(Neural.gaussianEnsemble().members(1, 1)))
                .with("score", Given.of(Neural.dynamicsReward()))
                .with("modelLearningRate", 1e-5)
                .with("modelDiscount", 0.99));
    }

    private MorecMu(Options options) {
        super("morec-mu", options, MorecMu::new, Takes.DISCRETE, Takes.CONTINUOUS, Takes.LOGS);
    }

    /** Settings that train in a minute or two on a laptop, also for a model and a score that have yet to be learned. */
    public MorecMu small() {
        MorecMu small = network(Neural.mlp(32, 32)).device(Torch.JVM).updates(100);
        return Given.find(options, "score", DynamicsRewardTrainer.class)
                .map(trainer -> small.score(trainer.small()))
                .orElse(small)
                .with(
                        "model",
                        Given.of(Given.find(options, "model", GaussianEnsemble.class)
                                .<Object>map(trainer -> trainer.small().members(1, 1))
                                .or(() -> Given.find(options, "model", Object.class))
                                .orElseThrow()));
    }

    /** Sets how the model is first learned. Its best member is used. */
    public MorecMu model(GaussianEnsemble trainer) {
        return with("model", Given.of(trainer));
    }

    /** Starts from the best member of a model that is fitted already. */
    public MorecMu model(Ensemble fitted) {
        return with("model", Given.of(fitted));
    }

    /** Sets how the dynamics reward is learned. */
    public MorecMu score(DynamicsRewardTrainer trainer) {
        return with("score", Given.of(trainer));
    }

    /** Uses a score that is ready. */
    public MorecMu score(TransitionScore ready) {
        return with("score", Given.of(ready));
    }

    /**
     * Sets the model's learning rate and the discount of its scores. The paper gives neither: 1e-5 and 0.99 are ours.
     */
    public MorecMu tuning(double learningRate, double discount) {
        return withPositive("modelLearningRate", learningRate)
                .with(
                        "modelDiscount",
                        Check.that(discount >= 0 && discount < 1, discount, "The discount", "0 or more, and below 1"));
    }

    /** Amends the model's outcomes. The features that it changes must be given to the model, not predicted. */
    public MorecMu amended(TransitionModel.Amendment amendment) {
        return with("amendment", WorldModel.followedBy(options, amendment));
    }

    /** Tunes the model for one policy, which stays as it is. Every update is then a round of the model's. */
    public Ensemble adapt(Log log, Policy policy, long seed) {
        Lesson lesson = Lesson.of(log).seed(seed);
        return Loop.<Ensemble>run(
                        plan(seed),
                        parts -> {
                            ModelTuning tuning = tuning(lesson, parts);
                            return new Trainee<>() {
                                @Override
                                public void update(Step step) {
                                    tuning.improve(gather(world(tuning, log), policy, step), step);
                                }

                                @Override
                                public Ensemble result() {
                                    return tuning.model();
                                }
                            };
                        },
                        null,
                        (message, last) -> new NoEvidenceException(message))
                .result();
    }

    private ModelTuning tuning(Lesson lesson, Parts parts) {
        return new ModelTuning(
                (Ensemble) WorldModel.plain(options, lesson),
                Given.find(options, "score", TransitionScore.class)
                        .orElseGet(() -> Given.find(options, "score", DynamicsRewardTrainer.class)
                                .orElseThrow()
                                .fit(WorldModel.beside(lesson, "reward"))),
                parts,
                options.number("modelLearningRate"),
                options.number("modelDiscount"));
    }

    private Environment world(ModelTuning tuning, Log log) {
        return WorldModel.amended(options, tuning.model()).environment(log);
    }

    @Override
    Improver improver(Actor actor) {
        return new Ppo(options).improver(actor);
    }

    @Override
    Trainee<Policy> trainee(Lesson lesson, Workshop shop) {
        Log log = lesson.log().orElseThrow();
        ModelTuning tuning = tuning(lesson, shop.parts());
        Trainee<Policy> learner = acting(() -> world(tuning, log), shop);
        return new Trainee<>() {
            @Override
            public void update(Step step) {
                if (step.index() / TURN % 2 == 0) {
                    learner.update(step);
                } else {
                    tuning.improve(gather(world(tuning, log), learner.result(), step), step);
                }
            }

            @Override
            public Policy result() {
                return learner.result();
            }
        };
    }
}
