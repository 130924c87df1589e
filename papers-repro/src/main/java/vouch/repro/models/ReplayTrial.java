package vouch.repro.models;

import vouch.log.Log;
import vouch.neural.Ensemble;
import vouch.neural.GaussianEnsemble;
import vouch.neural.Neural;
import vouch.neural.NeuralLearner;
import vouch.neural.ReplayLearner;
import vouch.simulation.DynamicsLearner;
import vouch.simulation.TransitionModel;

/** A paper's trial on a replay log. It shares its models and its baselines with the scores and the other papers. */
public record ReplayTrial(ReplayRun run, Trial trial) {
    /** What all such trials have in common, for a claim's deviations. */
    public static final String SETTING =
            "The regenerated replay log of HalfCheetah, with 101,000 steps and a lower return than D4RL's. The "
                    + "three seeds of the manual's scores, on which nothing was tuned. The floor is also at "
                    + "least the log's mean.";

    /** Why a claim was moved here. */
    public static final String MOVED = "It was judged on a toy task, or on MuJoCo policies that did not work.";

    /** The log. */
    public Log log() {
        return run.log();
    }

    /** The default ensemble. */
    public Ensemble ensemble() {
        GaussianEnsemble trainer = trial.sized(Neural.gaussianEnsemble(), paper -> paper);
        return run.fit("ensemble", trainer);
    }

    /** The same for time running backwards, with 20,000 updates. */
    public TransitionModel backward() {
        DynamicsLearner learner = trial.sized(Neural.gaussianEnsemble(), paper -> paper.updates(20_000))
                .backward();
        return run.checkpoint("backward-ensemble")
                .map(file -> learner.fit(log(), run.seed(), file))
                .orElseGet(() -> learner.fit(log(), run.seed()));
    }

    /** A learner at its defaults, but for the number of updates. */
    public <L extends NeuralLearner<L>> L shortened(L learner, int updates) {
        int count = trial.study().size("replay.updates", 2, updates, 1_000_000);
        return trial.sized(learner.updates(count), paper -> paper);
    }

    /** The same in the default ensemble. */
    public <L extends ReplayLearner<L>> L inModel(L learner, int updates) {
        L ready = shortened(learner, updates).model(ensemble());
        return trial.study().isSmoke() ? ready.rollouts(2, 2) : ready;
    }

    /** The return of a learner's last policy. */
    public double score(String label, NeuralLearner<?> learner, Log from) {
        return run.learn(label, learner, from).curve(ReplayRun.SCORE).last();
    }

    /** The best of cloning, uniform actions and the log's mean. */
    public double floor() {
        return Math.max(
                Trial.returns(log()).getAverage(), trial.floor(log(), run.task().world(), 5));
    }
}
