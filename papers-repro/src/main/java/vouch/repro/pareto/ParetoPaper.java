package vouch.repro.pareto;

import vouch.method.Learner;
import vouch.repro.Opening;
import vouch.repro.Study;
import vouch.repro.models.DeepPaper;
import vouch.repro.models.Sheet;

/** SlipRunner with and without its stumble, and Hopper under another gravity. */
public final class ParetoPaper extends DeepPaper {
    public ParetoPaper() {
        super(
                "pareto-o2o",
                "\"Towards Optimism-Pessimism Trade-off in Model-based Offline-to-Online "
                        + "Reinforcement Learning\", an anonymous submission.",
                1,
                new Opening<>(Learner.class, RunnerTrials::enter));
    }

    @Override
    public void run(Study study) {
        Sheet sheet = RunnerTrials.run(study);
        PoolClaims.run(study, sheet, NovelHopper.run(study));
        ChoiceClaims.run(study, sheet);
    }
}
