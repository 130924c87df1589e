package vouch.repro.morec;

import vouch.method.Learner;
import vouch.neural.Neural;
import vouch.neural.dynamics.DynamicsRewardTrainer;
import vouch.repro.Opening;
import vouch.repro.Study;
import vouch.repro.models.DeepPaper;
import vouch.repro.models.Headings;
import vouch.repro.models.Sheet;
import vouch.repro.models.Trial;

/** The authors' program lacks both the training of the dynamics reward and the refrigerator, so ours are readings. */
public final class MorecPaper extends DeepPaper {
    /** The paper's level below which a rollout stops. */
    static final double LEVEL = 0.6;

    public MorecPaper() {
        super(
                "morec",
                "Luo, Xu, Cao and Yu, \"Reward-Consistent Dynamics Models are Strongly Generalizable for Offline "
                        + "Reinforcement Learning\", ICLR 2024.",
                1,
                new Opening<>(Learner.class, (study, name, learner) -> Headings.enter(study, "runner", name, learner)));
    }

    @Override
    public void run(Study study) {
        RolloutClaim.run(study);
        Sheet freezer = Freezer.run(study);
        FridgeMapClaims.run(study, freezer);
        FridgeControlClaim.run(study, freezer);
        CheetahClaim.run(study, RunnerTrials.run(study));
    }

    /** The trainer of a dynamics reward, with two layers of a width. */
    static DynamicsRewardTrainer reward(Trial trial, int width) {
        DynamicsRewardTrainer trainer = trial.sized(
                Neural.dynamicsReward(),
                paper -> paper.small().network(Neural.mlp(width, width)).adversary(Neural.mlp(width, width), 3e-4));
        return trial.study().isSmoke() ? trainer.adversary(Neural.mlp(4), 3e-4) : trainer;
    }
}
