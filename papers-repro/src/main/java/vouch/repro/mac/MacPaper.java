package vouch.repro.mac;

import vouch.method.Learner;
import vouch.repro.Opening;
import vouch.repro.Study;
import vouch.repro.models.DeepPaper;
import vouch.repro.models.Sheet;
import vouch.repro.models.Trial;

/** The button grid, and a Hopper log. */
public final class MacPaper extends DeepPaper {
    public MacPaper() {
        super(
                "mac",
                "Park, Park, Lee and Levine, \"Scalable Offline Model-Based RL with Action Chunks\", 2025.",
                1,
                new Opening<>(Learner.class, GridTrial::enter));
    }

    @Override
    public void run(Study study) {
        Sheet grid = Sheet.of(study, "button grid", Trial.count(study), GridTrial.names(study), GridTrial::run);
        Causes causes = new Causes(study);
        LengthClaims.run(study, grid, causes);
        RivalClaims.run(study, grid, HopperRun.run(study), causes);
        AblationClaims.run(study, grid);
    }
}
