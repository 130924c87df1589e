package vouch.repro.mopo;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import vouch.bounds.Sample;
import vouch.environments.MarkovTask;
import vouch.log.Log;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.neural.Ensemble;
import vouch.neural.Mopo;
import vouch.neural.Neural;
import vouch.neural.offline.Brac;
import vouch.policy.Policy;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.models.Headings;
import vouch.repro.models.Returns;
import vouch.repro.models.Sheet;
import vouch.repro.models.Trial;
import vouch.simulation.Penalty;
import vouch.simulation.Uncertainty;

/** The penalty, and new tasks, on SlipRunner. Its log runs along 0°, and is relabelled for other headings. */
final class RunnerClaims {
    private static final String SUBSTITUTE =
            "SlipRunner substitutes for the MuJoCo tasks, with 20,000 steps. Four seeds, five members of "
                    + "3 × 64 units, and SAC with 2 × 64 units for 6,000 updates. The penalty is disagreement at a "
                    + "weight of 100 unless named. The weights were chosen on other seeds: 100 for the deviations, "
                    + "300 for the oracle and 1 for BRAC.";
    private static final Claim EXCEEDS = Claim.onSubstitute(
            3,
            "Table 2",
            "On a new task it exceeds the log",
            "4017 to the best episode's 1809 in jumping, and 2531 to 2312 at an angle",
            "At 30°, MOPO beats the log's best episode, which beats both cloning and MBPO.",
            SUBSTITUTE);
    private static final Claim PENALTIES = Claim.onSubstitute(
                    4,
                    "Table 3",
                    "Each kind of penalty beats none",
                    "In jumping: deviation 4017, disagreement 3577, oracle 3819, none −981, one model −69",
                    "The largest deviation, disagreement and the oracle each beat no penalty.",
                    SUBSTITUTE)
            .revised("It left out the deviation, which is the paper's own penalty.");
    private static final Claim LIMITS = Claim.onSubstitute(
            5,
            "Table 4",
            "The return falls as the task turns away from the log",
            "2571, 841 and −503 at 45°, 60° and 90°",
            "45° beats 60°, which beats 90°.",
            SUBSTITUTE);
    private static final Claim REAL = Claim.onSubstitute(
                    7,
                    "Appendix G.2",
                    "Real steps in the batches barely matter",
                    "None is ahead of 5% on 6 of 12 logs",
                    "For both MBPO and MOPO, the interval of the change without real steps lies within ±10, "
                            + "about a tenth of what MOPO earns.",
                    SUBSTITUTE)
            .revised("It held on a tie, which wide intervals give whatever the truth.");

    private static final List<Integer> WEIGHTS = List.of(0, 10, 30, 100, 1_000);
    private static final List<Integer> HEADINGS = List.of(30, 45, 60, 90);
    private static final List<String> OTHERS = List.of(
            "largest deviation", "mean deviation", "oracle", "one model", "uniform rollouts", "BC", "BRAC-v", "BRAC-p");
    private static final List<String> UNREAL = List.of("MBPO without real steps", "MOPO without real steps");
    private static final int USUAL = 100;
    private static final double SLIGHT = 10;
    private static final String MOPO = "earned " + USUAL;
    private static final String MBPO = "earned 0";

    private RunnerClaims() {}

    private static Map<String, Double> trial(Trial trial) {
        Study study = trial.study();
        Log straight = MarkovTask.slipRunner(0).log(study.size("runner.episodes", 1, 200, 200), trial.seed());
        Mopo base = trial.sized(Neural.mopo().rewardScale(1), 6_000, 400, 5).penalty(Uncertainty.DISAGREEMENT, USUAL);
        Map<String, Double> found = new HashMap<>();
        for (int heading : HEADINGS) {
            Log log = Headings.turned(straight, heading);
            MarkovTask task = MarkovTask.slipRunner(heading).withTimeLimit(study.size("runner.horizon", 3, 100, 100));
            Ensemble model = trial.fit("model " + heading, trial.ensemble(64, 3_000), log);
            found.put("best " + heading, Trial.returns(log).getMax());
            if (heading == 30) {
                ablate(trial, task, log, model, base.model(model), found);
                found.put("floor", trial.floor(log, task, 50));
                found.put("heading 30", found.getOrDefault(MOPO, Double.NaN));
            } else {
                found.put("heading " + heading, trial.score("heading " + heading, base.model(model), log, task, 50));
            }
        }
        return found;
    }

    private static void ablate(
            Trial trial, MarkovTask task, Log log, Ensemble model, Mopo mopo, Map<String, Double> found) {
        for (int weight : WEIGHTS) {
            Policy policy = trial.learn("weight " + weight, mopo.penalty(weight), Lesson.of(log))
                    .policy();
            found.put("earned " + weight, trial.score(policy, task, 50));
            found.put("promised " + weight, trial.score(policy, model.environment(log), 50));
        }
        Brac brac = trial.sized(
                Neural.brac().rewardScale(1),
                paper -> paper.small().updates(4_000).weight(1));
        List<Learner> learners = List.of(
                mopo.penalty(Uncertainty.LARGEST_DEVIATION, 100),
                mopo.penalty(Uncertainty.MEAN_DEVIATION, 100),
                mopo.penalty(Penalty.errorAgainst(task.dynamics()), 300),
                mopo.penalty(0).model(trial.ensemble(64, 3_000).members(1, 1)),
                mopo.uniformActions(),
                trial.sized(
                        Neural.bc(),
                        paper -> paper.device("jvm").network(Neural.mlp(64, 64)).updates(2_000)),
                brac,
                brac.actorOnly(),
                mopo.penalty(0).realShare(0),
                mopo.realShare(0));
        List<String> names = Sheet.joined(OTHERS, UNREAL);
        names.forEach(name -> found.put(name, trial.score(name, learners.get(names.indexOf(name)), log, task, 50)));
    }

    static void run(Study study, Sheet cheetah) {
        Sheet sheet = Sheet.of(
                study,
                "runner",
                Trial.count(study),
                Sheet.joined(
                        Sheet.crossed(List.of("earned", "promised"), WEIGHTS),
                        Sheet.crossed(List.of("heading", "best"), HEADINGS),
                        OTHERS,
                        UNREAL,
                        List.of("floor")),
                RunnerClaims::trial);
        plot(study, sheet);
        CheetahClaims.judge(
                study,
                cheetah,
                "On SlipRunner the returns by weight are " + sheet.told("earned %s", WEIGHTS)
                        + ", and without a penalty the model promises " + sheet.told("promised 0"));
        new Returns(sheet.get(MOPO), sheet.get("floor"))
                .judge(
                        study,
                        EXCEEDS,
                        "MOPO " + sheet.told(MOPO) + ", best episode " + sheet.told("best 30") + ", MBPO "
                                + sheet.told(MBPO) + ", " + sheet.told("%s", OTHERS.subList(4, 8)),
                        List.of(sheet.lead(MOPO, "best 30"), sheet.lead("best 30", "BC"), sheet.lead("best 30", MBPO)));
        new Returns(sheet.get(MOPO), sheet.get("floor"))
                .judge(
                        study,
                        PENALTIES,
                        "None " + sheet.told(MBPO) + ", disagreement " + sheet.told(MOPO) + ", "
                                + sheet.told("%s", OTHERS.subList(0, 4))
                                + ". On HalfCheetah the rank correlations with the true error are "
                                + cheetah.told("%s", CheetahClaims.MEASURES),
                        Stream.of("largest deviation", MOPO, "oracle")
                                .map(arm -> sheet.lead(arm, MBPO))
                                .toList());
        new Returns(sheet.get("heading 45"), sheet.get("floor"))
                .judge(
                        study,
                        LIMITS,
                        "Returns by heading: " + sheet.told("heading %s", HEADINGS) + ". Best episodes: "
                                + sheet.told("best %s", HEADINGS),
                        List.of(sheet.lead("heading 45", "heading 60"), sheet.lead("heading 60", "heading 90")),
                        "SlipRunner's dynamics are the same in all directions, so a turn costs less than it "
                                + "does an ant.");
        new Returns(sheet.get(MOPO), sheet.get("floor"))
                .judge(
                        study,
                        REAL,
                        "MBPO " + sheet.told(MBPO) + ", MOPO " + sheet.told(MOPO) + ", " + sheet.told("%s", UNREAL),
                        Stream.of(sheet.lead(MBPO, UNREAL.get(0)), sheet.lead(MOPO, UNREAL.get(1)))
                                .flatMap(change -> Stream.of(change, change.negated()))
                                .map(change -> Sample.of(DoubleStream.of(change.values())
                                        .map(each -> each + SLIGHT)
                                        .toArray()))
                                .toList());
    }

    private static void plot(Study study, Sheet sheet) {
        for (String kind : List.of("earned", "promised")) {
            WEIGHTS.forEach(weight -> sheet.plot(study, "weights", "return,weight", kind + " " + weight, kind, weight));
        }
        for (int heading : HEADINGS) {
            sheet.plot(study, "headings", "policy,heading", "heading " + heading, "MOPO", heading);
            sheet.plot(study, "headings", "policy,heading", "best " + heading, "best episode", heading);
        }
        sheet.plot(study, "arms", "arm,of", MOPO, "disagreement", "return");
        sheet.plot(study, "arms", "arm,of", MBPO, "no penalty", "return");
        Sheet.joined(OTHERS, UNREAL).forEach(name -> sheet.plot(study, "arms", "arm,of", name, name, "return"));
        sheet.plot(study, "arms", "arm,of", "best 30", "best episode", "return");
    }
}
