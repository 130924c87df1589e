package vouch.repro.cabi;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import vouch.bounds.Sample;
import vouch.environments.MarkovTask;
import vouch.log.Log;
import vouch.method.Learner;
import vouch.neural.Cabi;
import vouch.neural.Neural;
import vouch.neural.offline.Cvae;
import vouch.policy.Policies;
import vouch.repro.Opening;
import vouch.repro.Study;
import vouch.repro.models.DeepPaper;
import vouch.repro.models.Trial;
import vouch.simulation.DoubleCheck;
import vouch.simulation.ImaginedStep;
import vouch.simulation.TransitionModel;

/** RiskWorld, and two MuJoCo logs. */
public final class CabiPaper extends DeepPaper {
    public CabiPaper() {
        super(
                "cabi",
                "Lyu, Li and Lu, \"Double Check Your State Before Trusting It: Confidence-Aware Bidirectional "
                        + "Offline Model-Based Imagination\", NeurIPS 2022.",
                1,
                new Opening<>(Learner.class, LearnerClaims::enter));
    }

    @Override
    public void run(Study study) {
        HopperClaims.run(study, RiskMapClaim.run(study));
        LearnerClaims.run(study);
    }

    static DoubleCheck fit(Trial trial, Log log, int width) {
        Cabi cabi = trial.study().isPaperScale()
                ? Neural.cabi()
                : Neural.cabi().model(trial.ensemble(width, 3_000)).policy(trial.sized(Neural.cvae(), Cvae::small));
        return trial.study()
                .checkpoint(trial.seed(), "cabi")
                .map(file -> cabi.fit(log, trial.seed(), file))
                .orElseGet(() -> cabi.fit(log, trial.seed()));
    }

    /** The paper's buffers by name. Each keeps about as many steps as the log has, unless its rollouts are set. */
    static DoubleCheck arm(DoubleCheck cabi, String name) {
        return switch (name) {
            case "forward" -> cabi.keeping(1).lengths(3, 0);
            case "backward" -> cabi.keeping(1).lengths(0, 3);
            case "BOMI" -> cabi.keeping(1);
            case "R-20" -> cabi.rankedBy(DoubleCheck.Ranking.RANDOM);
            case "EV-20" -> cabi.rankedBy(DoubleCheck.Ranking.SPREAD);
            case "uniform" -> cabi.actingBy(Policies.uniform(), Policies.uniform());
            case "penalised" -> cabi.penalty(3);
            default -> cabi;
        };
    }

    /** Some of the kept steps, drawn evenly from all directions and depths. */
    static List<ImaginedStep> kept(DoubleCheck check, Log log, Trial trial, int most) {
        List<ImaginedStep> kept = new ArrayList<>(check.steps(log, trial.seed("imagine")).stream()
                .filter(ImaginedStep::kept)
                .toList());
        Collections.shuffle(kept, new Random(trial.seed("order")));
        return kept.subList(0, Math.min(most, kept.size()));
    }

    static double error(List<ImaginedStep> steps, TransitionModel truth, Trial trial) {
        return Sample.of(ImaginedStep.errors(steps, truth, trial.seed())).mean();
    }

    /** Whole episodes of uniform actions, with at least this many steps. */
    static Log riskWorld(Trial trial, int steps) {
        Log log = MarkovTask.riskWorld().log(steps / 10, trial.seed());
        return log.select(IntStream.range(0, log.episodes())
                .filter(e -> log.start(e) < steps)
                .toArray());
    }
}
