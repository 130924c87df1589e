package vouch.repro.mopo;

import vouch.method.Learner;
import vouch.repro.Opening;
import vouch.repro.Study;
import vouch.repro.models.DeepPaper;

/** One MuJoCo log, and substitutes that are small enough to sweep. */
public final class MopoPaper extends DeepPaper {
    public MopoPaper() {
        super(
                "mopo",
                "Yu, Thomas, Yu, Ermon, Zou, Levine, Finn and Ma, \"MOPO: Model-based Offline Policy Optimization\", "
                        + "NeurIPS 2020.",
                1,
                new Opening<>(Learner.class, CheetahClaims::enter));
    }

    @Override
    public void run(Study study) {
        RunnerClaims.run(study, CheetahClaims.run(study));
        HivClaim.run(study);
    }
}
