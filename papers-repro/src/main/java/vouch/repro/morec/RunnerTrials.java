package vouch.repro.morec;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import vouch.environments.MarkovTask;
import vouch.log.Log;
import vouch.method.Learner;
import vouch.neural.Ensemble;
import vouch.neural.Mopo;
import vouch.neural.Neural;
import vouch.repro.Study;
import vouch.repro.models.Headings;
import vouch.repro.models.Sheet;
import vouch.repro.models.Trial;
import vouch.simulation.TransitionFilter;

/**
 * MOREC and its rivals as learners on 10,000 steps of SlipRunner. A distrusted step ends the episode, as in the
 * authors' program, except "with cuts".
 */
final class RunnerTrials {
    private static final List<String> POLICIES = List.of(
            "MOREC-MOPO",
            "MOPO with 100 steps",
            "MOPO with 5 steps",
            "MOREC-MOPO with cuts",
            "MOREC-MOBILE",
            "MOBILE with 100 steps",
            "log");

    private RunnerTrials() {}

    private static Map<String, Double> trial(Trial trial) {
        Study study = trial.study();
        MarkovTask task = Headings.straight(study);
        Log log = Headings.log(trial);
        Ensemble model = trial.fit("model", trial.ensemble(64, 3_000), log);
        TransitionFilter filter = TransitionFilter.by(trial.fit("reward", MorecPaper.reward(trial, 64), log));
        int length = study.size("runner.rolloutLength", 2, 100, 100);
        Mopo morec = trial.sized(Neural.morecMopo().rewardScale(1), 5_000, 25, length)
                .model(model);
        Mopo mopo = morec.unfiltered();
        Mopo mobile = trial.sized(Neural.morecMobile().rewardScale(1), 5_000, 25, length)
                .model(model);
        List<Learner> learners = List.of(
                morec.filter(filter.endingBelow(MorecPaper.LEVEL)),
                mopo,
                mopo.rollouts(study.size("runner.shortRollouts", 2, 500, 40_000), 5),
                morec.filter(filter.stoppingBelow(MorecPaper.LEVEL)),
                mobile.filter(filter.endingBelow(MorecPaper.LEVEL)),
                mobile.unfiltered());
        Map<String, Double> found =
                new HashMap<>(Map.of("log", Trial.returns(log).getAverage()));
        for (int i = 0; i < learners.size(); i++) {
            found.put(POLICIES.get(i), trial.score(POLICIES.get(i), learners.get(i), log, task, 50));
        }
        return found;
    }

    /** Gives the returns in words. */
    static String run(Study study) {
        Sheet sheet = Sheet.of(study, "runner", Trial.count(study), POLICIES, RunnerTrials::trial);
        POLICIES.forEach(name -> sheet.plot(study, "runner", "policy,of", name, name, "return"));
        return sheet.told("%s", POLICIES);
    }
}
