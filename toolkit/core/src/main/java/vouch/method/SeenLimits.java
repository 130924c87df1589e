package vouch.method;

import java.io.Serializable;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.core.internal.Internal;

/** The least and greatest rewards and returns in a log. They stand in for declared ones, but only asymptotically. */
@Internal
public record SeenLimits(Range rewards, Range returns) implements Serializable {
    public static SeenLimits of(Problem problem) {
        return problem.reduce(
                part -> new SeenLimits(
                        range(IntStream.range(0, part.steps()).mapToDouble(part.log()::reward)),
                        range(IntStream.range(0, part.episodes())
                                .mapToDouble(e -> part.log().discountedReturn(e, part.discount())))),
                (earlier, later) ->
                        new SeenLimits(hull(earlier.rewards, later.rewards), hull(earlier.returns, later.returns)));
    }

    private static Range range(DoubleStream values) {
        DoubleSummaryStatistics all = values.summaryStatistics();
        return new Range(all.getMin(), all.getMax());
    }

    private static Range hull(Range first, Range second) {
        return new Range(Math.min(first.low(), second.low()), Math.max(first.high(), second.high()));
    }

    /**
     * The problem with these limits wherever none is declared. Where the rewards of episodes never change sign, their
     * own limit is left to bound the return, which keeps per-decision weights.
     */
    Problem declaredIn(Problem problem) {
        Range declared = problem.possibleReturns();
        Range steps = problem.settings().rewards();
        boolean episodic = problem.longestEpisode() > 1;
        Range each = new Range(
                Double.isFinite(steps.low()) ? steps.low() : rewards.low(),
                Double.isFinite(steps.high()) ? steps.high() : rewards.high());
        double low = Double.isFinite(declared.low())
                ? declared.low()
                : episodic && each.low() >= 0 ? each.low() : returns.low();
        double high = Double.isFinite(declared.high())
                ? declared.high()
                : episodic && each.high() <= 0 ? each.high() : returns.high();
        Range wide = new Range(
                Math.min(each.low(), episodic ? each.low() : low),
                Math.max(each.high(), episodic ? each.high() : high));
        return problem.withLimits(wide, new Range(low, high));
    }
}
