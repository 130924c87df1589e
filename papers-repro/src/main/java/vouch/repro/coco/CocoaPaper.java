package vouch.repro.coco;

import vouch.log.Log;
import vouch.method.Learner;
import vouch.neural.Anchors;
import vouch.neural.Architecture;
import vouch.neural.GaussianEnsemble;
import vouch.neural.Neural;
import vouch.neural.ReplayLearner;
import vouch.neural.SoughtAnchors;
import vouch.neural.modelbased.AnchorSeeker;
import vouch.neural.offline.Bc;
import vouch.neural.offline.Cql;
import vouch.repro.Opening;
import vouch.repro.Study;
import vouch.repro.models.DeepPaper;
import vouch.repro.models.Trial;

/** Corridor, and two MuJoCo logs. */
public final class CocoaPaper extends DeepPaper {
    static final String NETWORKS =
            "Four seeds. COCOA has embeddings of 2 × 32 units, 16 channels and a head of 2 × 64. "
                    + "The plain network has 2 × 104 units, for about as many weights. Both have layer norm, "
                    + "and share every other setting, with batches of 64.";

    public CocoaPaper() {
        super(
                "coco",
                "Song, Lee and Kim, \"Compositional Conservatism: A Transductive Approach in Offline Reinforcement "
                        + "Learning\", ICLR 2024.",
                1,
                new Opening<>(Learner.class, CorridorClaims::enter));
    }

    @Override
    public void run(Study study) {
        AnchorClaim.run(study);
        CorridorClaims.run(study);
        CheetahClaim.run(study);
    }

    static GaussianEnsemble ensemble(Trial trial, int width, int updates) {
        return trial.sized(
                Neural.gaussianEnsemble(),
                paper -> trial.ensemble(width, updates).device("jvm").members(3, 3));
    }

    static SoughtAnchors anchors(Trial trial, Log log, GaussianEnsemble ensemble) {
        AnchorSeeker paper = Neural.anchorSeeker().model(ensemble);
        AnchorSeeker seeker = trial.study().isPaperScale() ? paper : paper.policy(cloning(trial, 3_000));
        return trial.study()
                .checkpoint(trial.seed(), "anchors")
                .map(file -> seeker.fit(log, trial.seed(), file))
                .orElseGet(() -> seeker.fit(log, trial.seed()));
    }

    static Bc cloning(Trial trial, int updates) {
        return trial.sized(
                Neural.bc(),
                paper -> paper.device("jvm")
                        .network(Neural.mlp(64, 64).layerNorm())
                        .batchSize(128)
                        .updates(updates));
    }

    static <L extends ReplayLearner<L>> L reduced(Trial trial, L paper, int updates) {
        return trial.sized(
                paper,
                full -> full.device("jvm")
                        .batchSize(64)
                        .learningRate(1e-3)
                        .actorLearningRate(1e-3)
                        .updates(updates));
    }

    static Cql cql(Trial trial, int updates) {
        return reduced(
                trial,
                Neural.cql()
                        .rewardScale(1)
                        .updates(1_000_000)
                        .samples(trial.study().size("cql.samples", 1, 4, 10)),
                updates);
    }

    static Architecture plain(Trial trial) {
        int width = trial.study().size("plain.width", 4, 104, 256);
        return Neural.mlp(width, width).layerNorm();
    }

    static Architecture anchored(Trial trial, Anchors anchors) {
        return (trial.study().isPaperScale() ? Neural.cocoa() : Neural.cocoa().small()).anchors(anchors);
    }
}
