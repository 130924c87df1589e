package vouch.safety;

import java.util.DoubleSummaryStatistics;
import java.util.OptionalInt;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Sample;
import vouch.core.NoEvidenceException;
import vouch.core.Parallel;
import vouch.core.Range;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.internal.table.UnitSizes;
import vouch.method.Problem;
import vouch.method.internal.AdjustedT;
import vouch.method.internal.Pooling;
import vouch.policy.ActionDistribution;
import vouch.policy.Policy;

/**
 * How far hidden confounding could move a value, or a gain, on a log of single decisions. Under the marginal
 * sensitivity model, something unlogged multiplies the odds of the logged action by at most Γ, up or down. So the true
 * inverse propensity of a row lies in
 *
 * <pre>  1 + (1/p − 1) / Γ  ≤  W  ≤  1 + (1/p − 1) Γ  </pre>
 *
 * <p>and the value lies between the least and the greatest of Σ π W r / Σ π W. That linear-fractional programme is
 * solved by giving the most weight to the rewards on one side of the result, until the result stays. Against another
 * policy only the rows where the two differ count: the gain is the probability that they differ, times the difference
 * of two such means. The logging policy's own value is the log's mean, however it chose. The intervals add the sampling
 * error at the worst weights, and are asymptotic. More is better here, so a cost is negated.
 *
 * <p>Tan (2006), "A Distributional Approach for Causal Inference Using Propensity Scores",
 * doi:10.1198/016214506000000023. Zhao, Small and Bhattacharya
 * (2019), "Sensitivity Analysis for Inverse Probability Weighting Estimators via the Percentile Bootstrap",
 * doi:10.1111/rssb.12327.
 */
public final class MarginalSensitivity {

    /** The search for the strength that overturns a result ends here. */
    public static final double STRONGEST = 1_000;

    private static final int BISECTIONS = 24;

    private final Problem problem;
    private final Log log;
    private final boolean againstLog;

    /**
     * On each row, by how much the policy's probability of the logged action exceeds the baseline's, and the reverse.
     */
    private final double[] gaining;

    private final double @Nullable [] losing;

    /** Terms whose mean is the probability that the two policies differ. */
    private final double[] differing;

    private final double reach;

    /** For a problem's value or, given a baseline, for its gain. */
    public MarginalSensitivity(Problem problem, @Nullable Policy baseline) {
        this.problem = problem;
        this.log = problem.log();
        if (!suits(problem)) {
            throw new VouchException("The sensitivity analysis is for single decisions among discrete actions, with "
                    + "propensities. " + log.source() + " has "
                    + (log.longestEpisode() > 1
                            ? "longer episodes."
                            : log.actions().isDiscrete()
                                    ? "none: add estimatePropensities(logistic()), or --estimate-propensities logistic."
                                    : "continuous actions."));
        }
        Problem second = baseline == null ? null : problem.withPolicy(baseline);
        if (problem.isOnPolicy()) {
            throw new VouchException("Confounding cannot move the logging policy's own value. Make it the baseline.");
        }
        againstLog = second != null && second.isOnPolicy();
        Problem weighted = againstLog ? null : second;
        double[] gaps = each(row -> problem.probability(row) - (weighted == null ? 0 : weighted.probability(row)));
        gaining = each(row -> Math.max(0, gaps[row]));
        losing = weighted == null ? null : each(row -> Math.max(0, -gaps[row]));
        differing = each(row -> weighted == null ? 1 : distance(weighted, row, gaps[row]));
        DoubleSummaryStatistics rewards = DoubleStream.of(each(log::reward)).summaryStatistics();
        reach = (rewards.getMax() - rewards.getMin())
                * AdjustedT.typicalWeight(Stream.concat(Stream.of(problem), Stream.ofNullable(weighted)));
    }

    /** Whether a problem has single decisions among discrete actions, with propensities. */
    public static boolean suits(Problem problem) {
        Log log = problem.outline();
        return problem.longestEpisode() == 1 && log.actions().isDiscrete() && log.hasPropensities();
    }

    private double[] each(IntToDoubleFunction value) {
        return IntStream.range(0, log.steps()).mapToDouble(value).toArray();
    }

    /** The total variation distance between the policies on a row, or else an unbiased estimate of it. */
    private double distance(Problem second, int row, double gap) {
        if (!problem.policy().givesDistribution() || !second.policy().givesDistribution()) {
            return Math.abs(gap) / (2 * log.propensity(row));
        }
        ActionDistribution own = problem.distribution(row);
        ActionDistribution other = second.distribution(row);
        OptionalInt certain = own.certainAction();
        return certain.isPresent()
                ? 1 - other.probability(Action.discrete(certain.getAsInt()))
                : MathArrays.distance1(own.probabilities(), other.probabilities()) / 2;
    }

    private double mean(double[] terms) {
        return Pooling.mean(problem, Sample.of(terms));
    }

    /** The linearised terms of the least mean if {@code side} is −1, and of the greatest if it is 1. */
    private double[] extreme(double[] probabilities, double strength, int side) {
        double[] weights = new double[probabilities.length];
        double result = -side * Double.POSITIVE_INFINITY;
        double total;
        double before;
        do {
            Parallel.checkInterrupt();
            before = result;
            double earned = 0;
            total = 0;
            for (int row = 0; row < weights.length; row++) {
                double odds = 1 / log.propensity(row) - 1;
                weights[row] = probabilities[row]
                        * (1 + (side * (log.reward(row) - before) > 0 ? odds * strength : odds / strength));
                total += log.samplingWeight(row) * weights[row];
                earned += log.samplingWeight(row) * weights[row] * log.reward(row);
            }
            if (total == 0) {
                throw new NoEvidenceException("The log has no row on which one of the policies alone takes the "
                        + "logged action, so there is nothing to weigh. Log some.");
            }
            result = earned / total;
        } while (side * (result - before) > 0);
        double centre = result;
        double scale = UnitSizes.of(problem).total() / total;
        return each(row -> centre + scale * weights[row] * (log.reward(row) - centre));
    }

    private Sample terms(double strength, int side) {
        Check.that(strength >= 1 && Double.isFinite(strength), strength, "The strength of confounding", "1 or more");
        double share = mean(differing);
        if (share == 0) {
            return Sample.of(differing);
        }
        double[] own = extreme(gaining, strength, side);
        double[] other =
                losing != null ? extreme(losing, strength, -side) : each(row -> againstLog ? log.reward(row) : 0);
        double gap = mean(own) - mean(other);
        return Pooling.linearised(
                problem, Sample.of(each(row -> share * (own[row] - other[row]) + gap * (differing[row] - share))));
    }

    /** The least and the greatest estimate under confounding of this strength Γ. At 1 they are one. */
    public Range range(double strength) {
        double least = terms(strength, -1).mean();
        return new Range(least, Math.max(least, terms(strength, 1).mean()));
    }

    /** That range with its sampling error, so that it misses the truth with probability at most δ. */
    public Range interval(double strength) {
        double lower = end(strength, -1);
        return new Range(lower, Math.max(lower, end(strength, 1)));
    }

    private double end(double strength, int side) {
        Range ends = AdjustedT.interval(
                terms(strength, side), reach, problem.settings().delta());
        return side < 0 ? ends.low() : ends.high();
    }

    /**
     * The least strength at which the interval reaches a level. It is 1 if sampling error alone does that, and infinite
     * if no strength up to {@link #STRONGEST} does.
     */
    public double strengthReaching(double level) {
        int side = range(1).low() > level ? -1 : 1;
        DoublePredicate reaches = strength -> side * (end(strength, side) - level) >= 0;
        if (reaches.test(1)) {
            return 1;
        }
        if (!reaches.test(STRONGEST)) {
            return Double.POSITIVE_INFINITY;
        }
        double weak = 1;
        double strong = STRONGEST;
        for (int i = 0; i < BISECTIONS; i++) {
            double middle = Math.sqrt(weak * strong);
            if (reaches.test(middle)) {
                strong = middle;
            } else {
                weak = middle;
            }
        }
        return strong;
    }
}
