package vouch.estimators;

import java.util.List;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.core.Seeds;
import vouch.internal.Moments;
import vouch.internal.Text;
import vouch.internal.Transitions;
import vouch.log.Log;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.simulation.ModelEnvironment;

/** See {@link Estimators#modelBased(DynamicsLearner)}. */
final class Simulated {
    /** Without a horizon, steps that the discount shrinks below this are left out. */
    private static final double NEGLIGIBLE = 1e-4;

    /** Without a horizon or a discount, episodes may last this many times as long as the longest logged one. */
    private static final int STRETCH = 10;

    private static final double MARGIN = 0.05;
    private static final double TOLERATED_SHARE = 0.05;

    private Simulated() {}

    static PointEstimate estimate(Problem problem, ModelEnvironment model, int episodes) {
        problem.distribution(0);
        double discount = problem.discount();
        int limit = problem.horizon()
                .orElse(
                        discount < 1
                                ? (int) Math.max(1, Math.ceil(Math.log(NEGLIGIBLE) / Math.log(discount)))
                                : STRETCH * problem.log().longestEpisode());
        if (Transitions.endsByClock(problem.log(), problem.horizon())) {
            limit = Math.min(limit, problem.log().longestEpisode());
        }
        Log run = model.withTimeLimit(limit)
                .rollouts(
                        problem.policy(),
                        episodes,
                        Seeds.derive(problem.settings().seed(), "simulation", 0));
        if (discount == 1
                && problem.horizon().isEmpty()
                && limit > problem.log().longestEpisode()
                && run.truncatedEpisodes() > 0) {
            throw Transitions.endless();
        }
        Moments returns = Moments.of(IntStream.range(0, episodes)
                .mapToDouble(e -> run.discountedReturn(e, discount))
                .toArray());
        double outside = shareOutside(problem.log(), run);
        PointEstimate estimate = PointEstimate.of(returns.mean())
                .withDetail("episodes", episodes)
                .withDetail("simulationError", returns.standardError())
                .withDetail("shareOutsideLog", outside);
        return outside <= TOLERATED_SHARE
                ? estimate
                : estimate.withWarning(
                        "In the model, " + Text.percent(outside) + " of the policy's steps leave the range "
                                + "of the logged states. The model can only guess what happens there.");
    }

    private static double shareOutside(Log log, Log run) {
        List<Range> seen = IntStream.range(0, log.states().features().size())
                .mapToObj(f -> IntStream.range(0, log.rows())
                        .mapToDouble(row -> log.state(row).feature(f))
                        .filter(Double::isFinite)
                        .summaryStatistics())
                .map(all -> all.getCount() == 0 ? Range.ALL : new Range(all.getMin(), all.getMax()))
                .toList();
        return IntStream.range(0, run.steps())
                .mapToObj(run::state)
                .mapToInt(state -> IntStream.range(0, seen.size())
                                .anyMatch(f ->
                                        Math.abs(state.feature(f) - seen.get(f).nearest(state.feature(f)))
                                                > MARGIN * seen.get(f).width())
                        ? 1
                        : 0)
                .average()
                .orElseThrow();
    }
}
