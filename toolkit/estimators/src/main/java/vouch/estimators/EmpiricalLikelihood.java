package vouch.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.FDistribution;
import vouch.core.Range;
import vouch.internal.Moments;
import vouch.internal.Parallel;
import vouch.internal.Text;
import vouch.internal.Vectors;
import vouch.log.Log;
import vouch.method.PointEstimate;
import vouch.method.Problem;

/** See {@link Estimators#empiricalLikelihood()} and {@link Estimators#cressieRead()}. */
final class EmpiricalLikelihood {
    private final Problem problem;
    private final double[] weights;
    private final double[] returns;
    private final int size;
    private final double maxWeight;

    /** A weight that the log lacks, added so that the weights can average 1, with the moments of all n + 1. */
    private record Phantom(double weight, double mean, double variance, int size) {
        /** The divergence from the empirical distribution that it takes to bring the mean weight to 1. */
        double cost() {
            if (Double.isInfinite(weight)) {
                return 1 + 1.0 / size;
            }
            return variance == 0 ? 0 : (size + 1) * (mean - 1) * (mean - 1) / variance;
        }

        /** The factor by which that change tilts an episode of this weight. */
        double tilt(double of) {
            return variance == 0 ? 1 : 1 + (1 - mean) * (of - mean) / variance;
        }
    }

    private EmpiricalLikelihood(Problem problem) {
        Log log = problem.log();
        this.problem = problem;
        this.size = log.episodes();
        this.weights = IntStream.range(0, size)
                .mapToDouble(e -> problem.weights().at(problem.lastRow(e)))
                .toArray();
        this.returns = IntStream.range(0, size)
                .mapToDouble(e -> log.discountedReturn(e, problem.discount()))
                .toArray();
        this.maxWeight = problem.settings().maxWeight();
    }

    static PointEstimate estimate(Problem problem, boolean closedForm) {
        if (Increments.wholeEpisodes(problem).reach() == 0) {
            return PointEstimate.none(Increments.NO_EVIDENCE);
        }
        EmpiricalLikelihood fit = new EmpiricalLikelihood(problem);
        if (DoubleStream.of(fit.weights).anyMatch(weight -> weight > 1e150)) {
            return PointEstimate.none("The weights are too large for empirical likelihood. Use wis or pdwis.");
        }
        return fit.describe(closedForm ? fit.cressieReadMasses() : fit.likelihoodMasses());
    }

    private PointEstimate describe(double[] masses) {
        double unseen = Math.max(0, 1 - DoubleStream.of(masses).sum());
        PointEstimate estimate = PointEstimate.of(Vectors.dot(masses, returns)
                        + unseen * Moments.of(returns).mean())
                .withDetail("unseenMass", unseen);
        if (unseen > 0.2) {
            estimate = estimate.withWarning(Text.percent(unseen)
                    + " of the policy's probability lies on episodes that the log lacks. They are given the "
                    + "log's mean return.");
        }
        Range declared = problem.possibleReturns();
        Range range = new Range(
                Double.isFinite(declared.low())
                        ? declared.low()
                        : DoubleStream.of(returns).min().orElseThrow(),
                Double.isFinite(declared.high())
                        ? declared.high()
                        : DoubleStream.of(returns).max().orElseThrow());
        if (!range.equals(declared)) {
            estimate = estimate.withWarning("The interval assumes that returns lie in " + range
                    + ", as they do in the log. Declare the true range with rewardsIn(low, high), or --reward-range.");
        }
        return size < 2 ? estimate : estimate.withInterval("cressie-read", alpha -> interval(alpha, range));
    }

    /** Maximises Σ ln(1 + b (w − 1)) by bisection on its derivative, which falls as b grows. */
    private double[] likelihoodMasses() {
        double low = maxWeight > 1 ? -1 / (maxWeight - 1) : 0;
        double high = 1;
        for (int i = 0; i < 64; i++) {
            Parallel.checkInterrupt();
            double middle = (low + high) / 2;
            double derivative = 0;
            for (double weight : weights) {
                derivative += (weight - 1) / (1 + middle * (weight - 1));
            }
            if (derivative > 0) {
                low = middle;
            } else {
                high = middle;
            }
        }
        double dual = low;
        return DoubleStream.of(weights)
                .map(weight -> weight == 0 ? 0 : weight / (size * (1 + dual * (weight - 1))))
                .toArray();
    }

    private double[] cressieReadMasses() {
        Phantom phantom = balancing();
        return DoubleStream.of(weights)
                .map(w -> Double.isInfinite(phantom.weight()) ? w / size : w * phantom.tilt(w) / (size + 1))
                .toArray();
    }

    private Phantom balancing() {
        return phantom(Moments.of(weights).mean() < 1 ? maxWeight : 0);
    }

    private Phantom phantom(double weight) {
        Moments all = Moments.of(weights);
        if (Double.isFinite(weight)) {
            all.add(weight);
        }
        return new Phantom(weight, all.mean(), all.variance() * size / (size + 1), size);
    }

    private Range interval(double alpha, Range range) {
        double budget =
                balancing().cost() + new FDistribution(null, 1, size, 1e-13).inverseCumulativeProbability(1 - alpha);
        double lower = range.high();
        double upper = range.low();
        for (Phantom phantom : List.of(phantom(0), phantom(maxWeight))) {
            if (phantom.cost() <= budget) {
                lower = Math.min(lower, end(phantom, range.low(), -1, budget));
                upper = Math.max(upper, end(phantom, range.high(), 1, budget));
            }
        }
        return new Range(Math.max(range.low(), Math.min(lower, upper)), Math.min(range.high(), Math.max(lower, upper)));
    }

    /** Regresses w (G − edge) on w, the phantom earning the edge, and steps from the fit at w = 1 as far as allowed. */
    private double end(Phantom phantom, double edge, int side, double budget) {
        boolean infinite = Double.isInfinite(phantom.weight());
        int points = infinite ? size : size + 1;
        double[] x = new double[points];
        double[] y = new double[points];
        Arrays.setAll(x, i -> infinite ? 0 : (i < size ? weights[i] : phantom.weight()) - phantom.mean());
        Arrays.setAll(y, i -> i < size ? weights[i] * (returns[i] - edge) : 0);
        double mean = Moments.of(y).mean();
        double spread = Vectors.dot(x, x);
        double slope = spread == 0 ? 0 : Vectors.dot(x, y) / spread;
        double residual = IntStream.range(0, points)
                        .mapToDouble(i -> Math.pow(y[i] - mean - slope * x[i], 2))
                        .sum()
                / (size + 1);
        return edge
                + mean
                + slope * (1 - phantom.mean())
                + side * Math.sqrt(residual * (budget - phantom.cost()) / (size + 1));
    }
}
