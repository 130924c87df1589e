package vouch.repro.autoregressive;

import java.util.List;
import vouch.neural.DensityTrainer;
import vouch.neural.Neural;
import vouch.repro.Opening;
import vouch.repro.Study;
import vouch.repro.models.DeepPaper;
import vouch.repro.models.Trial;
import vouch.simulation.DynamicsLearner;

/** The paper's RL Unplugged logs are not at hand. Hopper, a swing-up and a small diagnostic task substitute. */
public final class AutoregressivePaper extends DeepPaper {
    static final List<String> FAMILIES = List.of("feedforward", "autoregressive");

    public AutoregressivePaper() {
        super(
                "autoregressive-dynamics",
                "Zhang, Paine, Nachum, Paduraru, Tucker, Wang and Norouzi, \"Autoregressive Dynamics Models for "
                        + "Offline "
                        + "Policy Evaluation and Optimization\", ICLR 2021. NLL is the held-out negative log "
                        + "likelihood of a "
                        + "whole step, in nats and the log's own units.",
                1,
                new Opening<>(DynamicsLearner.class, LikelihoodClaims::enter));
    }

    @Override
    public void run(Study study) {
        LikelihoodClaims.run(study);
        SwingUpClaims.run(study);
    }

    /** A family's trainer with three layers of a width. At the paper's scale the width is four times as large. */
    static DensityTrainer trainer(Trial trial, String family, int width, int updates) {
        DensityTrainer paper = family.equals("feedforward") ? Neural.feedforwardModel() : Neural.autoregressiveModel();
        return trial.sized(
                (family.equals("blindfolded") ? paper.blindfolded() : paper)
                        .network(Neural.mlp(4 * width, 4 * width, 4 * width)),
                full -> full.small()
                        .device(width <= 64 ? "jvm" : "cpu")
                        .network(Neural.mlp(width, width, width))
                        .updates(updates));
    }
}
