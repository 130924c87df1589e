package vouch.safety.internal;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import vouch.core.NoEvidenceException;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.core.internal.math.Vectors;
import vouch.log.Log;
import vouch.log.internal.table.UnitSizes;
import vouch.method.Problem;
import vouch.method.internal.AdjustedT;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.safety.MarginalSensitivity;

/**
 * Forecasts a comparison on a next log, in which a running policy explores uniformly with probability ε. Under those
 * propensities μ, the paired term of two self-normalised estimates has the variance
 *
 * <pre>  σ² = E[(π₁ (r − V₁) − π₀ (r − V₀))² / (μ p)]  </pre>
 *
 * <p>over a pilot's rows, whose own propensities are p. A gain g needs the least n at which g − z(power) σ / √n
 * reaches the margin of {@link AdjustedT}, times the pilot's design effect if its rows share units. For a small gain
 * that is near (z(δ/2) + z(power))² σ² / g².
 */
public final class ExplorationForecast {

    private static final double MOST_ROWS = 1e15;

    private final Log log;
    private final double[] squares;
    private final List<double[]> policies;
    private final double width;
    private final double[] running;
    private final double[] uniform;
    private final double critical;
    private final double gain;
    private final double price;
    private final double designEffect;

    public ExplorationForecast(Problem pilot, Policy baseline, Policy runningPolicy) {
        log = pilot.log();
        if (!MarginalSensitivity.suits(pilot)) {
            throw new VouchException("A plan needs a pilot log of single decisions among discrete actions, with "
                    + "propensities. For longer episodes, certify and use its plan(probability).");
        }
        double[] first = probabilities(pilot);
        double[] second = probabilities(pilot.withPolicy(baseline));
        running = probabilities(pilot.withPolicy(runningPolicy));
        uniform = probabilities(pilot.withPolicy(Policies.uniform()));
        policies = List.of(first, second);
        DoubleSummaryStatistics rewards =
                IntStream.range(0, log.steps()).mapToDouble(log::reward).summaryStatistics();
        width = rewards.getMax() - rewards.getMin();
        double own = value(first);
        double other = value(second);
        double[] deviations = new double[log.steps()];
        Arrays.setAll(
                deviations, row -> first[row] * (log.reward(row) - own) - second[row] * (log.reward(row) - other));
        squares = IntStream.range(0, deviations.length)
                .mapToDouble(row -> log.samplingWeight(row) * deviations[row] * deviations[row] / log.propensity(row))
                .toArray();
        gain = own - other;
        price = value(running) - value(uniform);
        critical = AdjustedT.normalQuantile(pilot.settings().delta());
        IntToDoubleFunction term = row -> deviations[row] / log.propensity(row);
        double apart = IntStream.range(0, deviations.length)
                .mapToDouble(row -> Math.pow(log.samplingWeight(row) * term.applyAsDouble(row), 2))
                .sum();
        double[] byUnit = UnitSizes.sums(log, term);
        designEffect = apart == 0 ? 1 : Math.max(1, Vectors.dot(byUnit, byUnit) / apart);
    }

    private double[] probabilities(Problem problem) {
        return IntStream.range(0, log.steps()).mapToDouble(problem::probability).toArray();
    }

    private double value(double[] probabilities) {
        double weights = 0;
        double earned = 0;
        for (int row = 0; row < probabilities.length; row++) {
            double weight = log.samplingWeight(row) * probabilities[row] / log.propensity(row);
            weights += weight;
            earned += weight * log.reward(row);
        }
        if (weights == 0) {
            throw new NoEvidenceException("The pilot never takes one policy's actions, so it cannot forecast them.");
        }
        return earned / weights;
    }

    /** The pilot's estimate of the gain. */
    public double gain() {
        return gain;
    }

    /** The reward that exploring with this probability gives up on each row. */
    public double forgone(double exploration) {
        return exploration * price;
    }

    /** The rows that decide a gain of this size with this probability; infinite if the gain is 0. */
    public double rows(double exploration, double size, double power) {
        Check.that(exploration > 0 && exploration <= 1, exploration, "The exploration", "above 0 and at most 1");
        if (size == 0) {
            return Double.POSITIVE_INFINITY;
        }
        double variance = mean(exploration, row -> squares[row]);
        double extreme = width
                * policies.stream()
                        .mapToDouble(own -> mean(
                                exploration,
                                row -> log.samplingWeight(row) * own[row] * own[row] / log.propensity(row)))
                        .reduce(1, Math::max);
        double sure = new NormalDistribution(null, 0, 1).inverseCumulativeProbability(power) * Math.sqrt(variance);
        DoublePredicate enough =
                n -> AdjustedT.margin(n, variance, extreme, critical, critical) + sure / Math.sqrt(n) <= size;
        double few = 2;
        double many = MOST_ROWS;
        while (many - few > 0.5) {
            double middle = (few + many) / 2;
            if (enough.test(middle)) {
                many = middle;
            } else {
                few = middle;
            }
        }
        return enough.test(many) ? Math.ceil(designEffect * many) : Double.POSITIVE_INFINITY;
    }

    /** The mean over the pilot of a term that is divided by the next log's propensity. */
    private double mean(double exploration, IntToDoubleFunction term) {
        return IntStream.range(0, squares.length)
                        .mapToDouble(row -> term.applyAsDouble(row)
                                / ((1 - exploration) * running[row] + exploration * uniform[row]))
                        .sum()
                / IntStream.range(0, squares.length)
                        .mapToDouble(log::samplingWeight)
                        .sum();
    }
}
