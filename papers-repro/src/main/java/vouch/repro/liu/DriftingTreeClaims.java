package vouch.repro.liu;

import static vouch.repro.liu.DriftingBanditClaims.POOLS;
import static vouch.repro.liu.DriftingBanditClaims.each;
import static vouch.repro.liu.DriftingBanditClaims.format;
import static vouch.repro.liu.Tracking.WINDOWS;

import java.util.List;
import java.util.stream.Stream;
import vouch.environments.DriftingWorld;
import vouch.estimators.Drift;
import vouch.estimators.Estimators;
import vouch.estimators.Models;
import vouch.method.ValueModel;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.Trials;
import vouch.repro.liu.Tracking.Method;
import vouch.repro.liu.Tracking.Score;

/** Figure 6.5, at the depths of the thesis and of its program, and on trees with several starts. */
final class DriftingTreeClaims {
    private static final Method REG = new Method("Reg", 4);

    private static final Claim TREE = new Claim(
            19,
            "Figure 6.5",
            "On the tree, Reg-FQE generally has the least error, and its lower bound is valid",
            "An ordering",
            "At depths 5 and 10, for three of the four windows, none of IS, WIS and Diff with that window beats Reg by "
                    + "two paired standard errors. The lower end of Reg's interval is below the truth 93% of the time.",
            "True values are exact, not sampled. The forest, ten trees of depth 3 with 100 episodes a period, is our "
                    + "addition and does not enter the verdict.");

    private DriftingTreeClaims() {}

    static void run(Study study) {
        List<Tracking> trees = List.of(
                track(study, "depth 5", DriftingWorld.driftingTree(5, 1, 1), 10),
                track(study, "depth 10", DriftingWorld.driftingTree(study.size(6, 10, 10), 1, 1), 10));
        Tracking forest = track(study, "forest", DriftingWorld.driftingTree(3, 10, 1), 100);
        study.judge(
                TREE,
                each(
                        Stream.concat(trees.stream(), Stream.of(forest)).toList(),
                        s -> format(
                                "unbeaten at %d of 4 windows; at 4 its RMSE is %s, against %.3g for plain IS, %.3g for "
                                        + "plain WIS and %.3g for windowed WIS; the lower end holds %.3f of the time "
                                        + "and the whole interval %.2f",
                                unbeaten(s),
                                Trials.describe(s.score(Score.ERROR, REG)),
                                s.mean(Score.ERROR, "IS", 0),
                                s.mean(Score.ERROR, "WIS", 0),
                                s.mean(Score.ERROR, "WIS", 4),
                                s.mean(Score.LOWER_COVERAGE, REG),
                                s.mean(Score.COVERAGE, REG))),
                trees.stream().allMatch(s -> unbeaten(s) >= 3 && s.mean(Score.LOWER_COVERAGE, REG) >= 0.93),
                "With one start the proxy is a constant, so Reg equals WIS on the present period and learns nothing "
                        + "from the past. Ten episodes are noisier than the drift, so a short window of WIS beats it. "
                        + "In the "
                        + "forest the starts differ, and Reg does gain from the past.");
    }

    private static long unbeaten(Tracking setting) {
        return WINDOWS.stream()
                .filter(window -> Stream.of("IS", "WIS", "Diff")
                        .noneMatch(family -> setting.beats(new Method(family, window), new Method("Reg", window))))
                .count();
    }

    private static Tracking track(Study study, String name, DriftingWorld world, int episodes) {
        ValueModel counts = Models.counts();
        return new Tracking(
                study,
                name,
                world,
                episodes,
                new Tracking.Entries()
                        .add("IS", POOLS, window -> Drift.slidingWindow(Estimators.is(), window))
                        .add("WIS", POOLS, window -> Drift.slidingWindow(Estimators.wis(), window))
                        .add("Diff", WINDOWS, Drift.difference().model(counts).population(world.population())::window)
                        .add(
                                "Reg",
                                WINDOWS,
                                Drift.regressionAssisted().model(counts).population(world.population())::window));
    }
}
