package vouch.estimators;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import vouch.internal.Moments;
import vouch.internal.Parallel;
import vouch.internal.Text;
import vouch.log.Log;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.simulation.TransitionChances;

/** See {@link Estimators#pathRegression}. */
final class PathRegression {
    private PathRegression() {}

    /** The episodes that took one path, and the chance that the policy takes it. */
    private record Path(double chance, Moments returns) {}

    static PointEstimate estimate(Problem problem, TransitionChances world) {
        Log log = problem.log();
        StateKey.requireDiscrete(log);
        Map<List<Object>, Path> paths = new LinkedHashMap<>();
        for (int e = 0; e < log.episodes(); e++) {
            Parallel.checkInterrupt();
            int episode = e;
            List<Object> key = new ArrayList<>();
            key.add(!isFull(problem, e) && log.isTruncated(e));
            for (int row = log.start(e); row <= problem.lastRow(e); row++) {
                key.add(new StateKey(log.state(row), false));
                key.add(log.action(row));
            }
            paths.computeIfAbsent(key, unused -> new Path(chance(problem, world, episode), new Moments()))
                    .returns()
                    .add(log.discountedReturn(e, problem.discount()));
        }
        double covered = paths.values().stream().mapToDouble(Path::chance).sum();
        if (covered == 0) {
            return PointEstimate.none(
                    "The policy has next to no chance of any logged path, so the log holds no evidence about it.");
        }
        PointEstimate estimate = PointEstimate.of(paths.values().stream()
                        .mapToDouble(path -> path.chance() * path.returns().mean())
                        .sum())
                .withDetail("paths", paths.size())
                .withDetail("covered", covered);
        return covered > 0.99
                ? estimate
                : estimate.withWarning("The logged paths hold " + Text.percent(covered)
                        + " of the policy's probability, and the others count as earning 0.");
    }

    /** Whether nothing that follows the episode's last row counts towards the value. */
    private static boolean isFull(Problem problem, int episode) {
        return problem.discount() == 0
                || problem.log().end(episode) - problem.log().start(episode)
                        == problem.horizon().orElse(0);
    }

    private static double chance(Problem problem, TransitionChances world, int episode) {
        Log log = problem.log();
        int last = problem.lastRow(episode);
        double chance = world.start(log.state(log.start(episode)));
        for (int row = log.start(episode); row < last; row++) {
            chance *= problem.probability(row) * world.next(log.state(row), log.action(row), log.state(row + 1));
        }
        double ending = world.end(log.state(last), log.action(last));
        return chance
                * problem.probability(last)
                * (isFull(problem, episode) ? 1 : log.isTruncated(episode) ? 1 - ending : ending);
    }
}
