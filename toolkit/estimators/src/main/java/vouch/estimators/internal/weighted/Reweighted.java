package vouch.estimators.internal.weighted;

import java.io.Serializable;
import java.util.Objects;
import java.util.stream.IntStream;
import vouch.bounds.Sample;
import vouch.core.Range;
import vouch.core.Text;
import vouch.log.Log;
import vouch.log.internal.table.UnitSizes;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.ValueModel;
import vouch.method.Weights;
import vouch.method.internal.AdjustedT;
import vouch.method.internal.Assumptions;
import vouch.method.internal.Pooling;
import vouch.method.internal.Terms;
import vouch.method.internal.Theorem;

/** The weighted estimators under {@link OwnWeights}, with the checks that those weights need. */
public final class Reweighted {

    private static final double FALSE_ALARM = 1e-4;
    private static final double SUPPORT_TOLERANCE = 0.01;

    /** The sums behind the effective sample size. */
    private record Sums(double weights, double squares, double largest, double unsupported) implements Serializable {
        Sums plus(Sums other) {
            return new Sums(
                    weights + other.weights,
                    squares + other.squares,
                    Math.max(largest, other.largest),
                    unsupported + other.unsupported);
        }
    }

    private Reweighted() {}

    /** The plain mean, with the terms of finite-sample bounds where each row can be measured from a limit. */
    public static PointEstimate plain(Problem problem, OwnWeights weights) {
        WeightedForm form = WeightedForm.PER_DECISION.under(weights);
        PointEstimate estimate =
                checked(problem, form, WeightedMean.estimate(problem, form, WeightRule.PLAIN, Theorem.REWEIGHTED));
        return problem.longestEpisode() == 1 || problem.possibleReturns().equals(problem.returnsFromRewards())
                ? estimate.withBoundedTerms(new ShiftedTerms(problem, form))
                : estimate;
    }

    /** The same with each position's weights scaled to average 1. */
    public static PointEstimate selfNormalised(Problem problem, OwnWeights weights) {
        WeightedForm form = WeightedForm.PER_DECISION.under(weights);
        return checked(problem, form, new SelfNormalised(problem, form).estimate());
    }

    /** A model's value, with its errors weighted. */
    public static PointEstimate doublyRobust(Problem problem, OwnWeights weights, ValueModel model) {
        WeightedForm form = WeightedForm.doublyRobust(model).under(weights);
        return checked(problem, form, WeightedMean.estimate(problem, form, WeightRule.PLAIN, Theorem.REWEIGHTED));
    }

    private static Sums sums(Problem part, WeightedForm form) {
        Weights weights = form.weights(part);
        double sum = 0;
        double squares = 0;
        double largest = 0;
        for (int row = 0; row < part.steps(); row++) {
            sum += weights.at(row);
            squares += weights.at(row) * weights.at(row);
            largest = Math.max(largest, weights.at(row));
        }
        return new Sums(
                sum,
                squares,
                largest,
                part.isOnPolicy() ? 0 : Objects.requireNonNull(form.own()).unsupported(part));
    }

    private static PointEstimate checked(Problem problem, WeightedForm form, PointEstimate estimate) {
        Sums sums = problem.reduce(part -> sums(part, form), Sums::plus);
        if (!(sums.weights > 0 && Double.isFinite(sums.squares))) {
            return estimate.withOwnWeights(1, 0);
        }
        PointEstimate described = estimate.withOwnWeights(
                sums.squares / sums.weights,
                sums.weights
                        * sums.weights
                        / sums.squares
                        * UnitSizes.of(problem).effectiveUnits()
                        / problem.steps());
        if (sums.unsupported / problem.steps() > SUPPORT_TOLERANCE) {
            return described.obstructedBy(Assumptions.unsupported("The policy", sums.unsupported / problem.steps()));
        }
        Sample means = Pooling.linearised(problem, Terms.sample(problem, part -> {
            Weights weights = form.weights(part);
            Log log = part.log();
            return IntStream.range(0, log.episodes())
                    .mapToDouble(e -> IntStream.range(log.start(e), log.end(e))
                            .mapToDouble(weights::at)
                            .average()
                            .orElseThrow())
                    .toArray();
        }));
        Range mean = AdjustedT.interval(means, sums.largest, FALSE_ALARM);
        if (mean.low() > 1.01) {
            return described.obstructedBy(Assumptions.refuted(
                    problem.outline(),
                    "The log refutes this estimator's weights: they average " + Text.number(means.mean())
                            + ", and true ones allow at most 1."));
        }
        return mean.high() < 0.95
                ? described.obstructedBy(Assumptions.unsupported("The policy", 1 - means.mean()))
                : described;
    }
}
