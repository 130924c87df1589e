package vouch.repro.merpo;

import vouch.method.Learner;
import vouch.repro.Opening;
import vouch.repro.Study;
import vouch.repro.models.DeepPaper;

/** Point-Robot-Wind, and HalfCheetah in two directions. */
public final class MerpoPaper extends DeepPaper {
    public MerpoPaper() {
        super(
                "merpo",
                "Lin, Wan, Xu, Liang and Zhang, \"Model-Based Offline Meta-Reinforcement "
                        + "Learning with Regularization\", ICLR 2022.",
                1,
                new Opening<>(Learner.class, PureLogClaims::enter));
    }

    @Override
    public void run(Study study) {
        GuideClaims.run(study);
        PureLogClaims.run(study);
        MixedLogClaims.run(study, Directions.run(study));
    }
}
