package vouch.estimators;

import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Sample;
import vouch.internal.Parallel;
import vouch.log.Log;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.ValueModel;
import vouch.method.Weights;

/**
 * The one shape that all weighted estimators share. An episode has a start value that is not weighted, and a run of
 * increments, each to be multiplied by the weight on its row.
 *
 * <table>
 *   <caption>The three forms</caption>
 *   <tr><th>Form<th>Start<th>Increments
 *   <tr><td>whole episodes<td>0<td>the return, on the last row
 *   <tr><td>per decision<td>0<td>γ^t r_t
 *   <tr><td>doubly robust<td>v_0<td>γ^t (r_t − q_t + γ v_(t+1))
 * </table>
 */
final class Increments {
    final Problem problem;
    final Weights weights;

    private final boolean whole;
    private final @Nullable ActionValues model;
    private final double[] increments;

    private Increments(Problem problem, boolean whole, @Nullable ActionValues model) {
        this.problem = problem;
        this.weights = problem.weights();
        this.whole = whole;
        this.model = model;
        this.increments = new double[problem.log().steps()];
        Parallel.forEach("Summing", problem.log().episodes(), problem.settings().threads(), this::fill);
    }

    static Increments wholeEpisodes(Problem problem) {
        return new Increments(problem, true, null);
    }

    static Increments perDecision(Problem problem) {
        return new Increments(problem, false, null);
    }

    static Increments doublyRobust(Problem problem, ValueModel model) {
        // A log without propensities should fail before any model is fitted.
        problem.weights();
        return new Increments(problem, false, ActionValues.crossFitted(problem, model));
    }

    private void fill(int episode) {
        Log log = problem.log();
        double gamma = problem.discount();
        if (whole) {
            increments[last(episode)] = log.discountedReturn(episode, gamma);
            return;
        }
        double factor = 1;
        for (int row = first(episode); row <= last(episode); row++) {
            double gain = log.reward(row);
            if (model != null) {
                int next = row + 1 < log.end(episode) ? row + 1 : continuation(episode);
                gain += (next < 0 ? 0 : gamma * model.expected(next)) - model.logged(row);
            }
            increments[row] = factor * gain;
            factor *= gamma;
        }
    }

    /** The row from whose state the model continues an episode that was cut short, or -1. */
    private int continuation(int episode) {
        return problem.isCutShort(episode) ? problem.log().finalRow(episode).orElse(-1) : -1;
    }

    int episodes() {
        return problem.log().episodes();
    }

    int first(int episode) {
        return whole ? last(episode) : problem.log().start(episode);
    }

    int last(int episode) {
        return problem.lastRow(episode);
    }

    double start(int episode) {
        return model == null ? 0 : model.expected(problem.log().start(episode));
    }

    double at(int row) {
        return increments[row];
    }

    /** The start value plus the weighted increments. */
    double term(int episode, WeightRule rule) {
        double term = start(episode);
        for (int row = first(episode); row <= last(episode); row++) {
            term += rule.weigh(weights, row, increments[row]);
        }
        return term;
    }

    /** Sums over blocks of episodes on several threads, then merges the blocks in order. */
    <S extends Sums<S>> S sum(Supplier<S> empty) {
        S total = empty.get();
        Parallel.blocks("Summing", episodes(), problem.settings().threads(), (from, to) -> {
                    S part = empty.get();
                    for (int episode = from; episode < to; episode++) {
                        part.add(this, episode);
                    }
                    return part;
                })
                .forEach(total::merge);
        return total;
    }

    /**
     * Completes an estimate with its terms, and with what the weights and the model have to confess.
     *
     * @param consistent whether the estimator is consistent when all goes well
     */
    PointEstimate estimate(double value, Supplier<Sample> terms, boolean consistent) {
        int reach = reach();
        if (reach == 0 && model == null) {
            return PointEstimate.none(NO_EVIDENCE);
        }
        PointEstimate estimate = PointEstimate.of(value);
        boolean sound = consistent;
        if (reach >= 0) {
            sound = false;
            estimate = estimate.withWarning(
                    "Every weight is zero from step " + reach + " on, so the log holds no evidence about "
                            + (model == null
                                    ? "the rewards from there, which this estimate counts as 0."
                                    : "the rewards from there, and this estimate rests on the model alone."));
        }
        if (model != null) {
            sound &= problem.episodesCutShort() == 0
                    || IntStream.range(0, episodes()).allMatch(episode -> continuation(episode) < 0);
            estimate = model.describe(estimate);
        }
        return estimate.withTerms(terms, sound);
    }

    static final String NO_EVIDENCE =
            "Every weight is zero, so the log holds no evidence about this policy. Give it some "
                    + "chance of the logged actions, as epsilonGreedy does, or use a model-based estimator.";

    /** The first step at which every weight is zero, or -1 if some episode keeps weight to its end. */
    int reach() {
        int reach = 0;
        for (int episode = 0; episode < episodes(); episode++) {
            int row = first(episode);
            while (row <= last(episode) && weights.mantissa(row) != 0) {
                row++;
            }
            if (row > last(episode)) {
                return -1;
            }
            reach = Math.max(reach, row - first(episode));
        }
        return reach;
    }
}
