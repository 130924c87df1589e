package vouch.repro.etm;

import vouch.method.Learner;
import vouch.neural.DensityTrainer;
import vouch.neural.EnergySampler;
import vouch.neural.Neural;
import vouch.neural.dynamics.EnergyTrainer;
import vouch.repro.Opening;
import vouch.repro.Study;
import vouch.repro.models.DeepPaper;
import vouch.repro.models.Headings;
import vouch.repro.models.Trial;

/** The forward model, FTM, is a feedforward one with the energy's hidden layers and as many updates. */
public final class EtmPaper extends DeepPaper {
    public EtmPaper() {
        super(
                "etm",
                "Chen, Jia, Huang, Liu, Liu and Yu, \"Offline Transition Modeling via Contrastive Energy Learning\", "
                        + "ICML 2024. ETM is the energy-based model, and FTM a feedforward Gaussian one.",
                1,
                new Opening<>(Learner.class, (study, name, learner) -> Headings.enter(study, "empo", name, learner)));
    }

    @Override
    public void run(Study study) {
        HopperClaims.run(study);
        JumpClaims.run(study);
        EmpoClaim.run(study);
    }

    /** The trainer of an ETM. */
    static EnergyTrainer energy(Trial trial, int updates, int negatives, int steps) {
        EnergyTrainer trainer = trial.sized(
                Neural.energyModel(),
                paper -> paper.small().negatives(negatives, steps).updates(updates));
        return trial.study().isSmoke() ? trainer.negatives(1, 2).sampler(EnergySampler.langevin(2)) : trainer;
    }

    /** The trainer of an FTM. */
    static DensityTrainer forward(Trial trial, int updates) {
        return trial.sized(
                Neural.feedforwardModel()
                        .network(Neural.mlp(200, 200, 200, 200))
                        .batchSize(1_024)
                        .passes(300)
                        .heldOut(0),
                paper -> paper.small()
                        .device("jvm")
                        .network(Neural.mlp(64, 64, 64))
                        .learningRate(3e-3)
                        .updates(updates));
    }
}
