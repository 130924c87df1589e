package vouch.estimators.internal.weighted;

import java.util.BitSet;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.internal.math.Moments;
import vouch.estimators.internal.values.ActionValues;
import vouch.log.Log;
import vouch.method.Problem;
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
public final class Increments {
    final Problem problem;
    public final Weights weights;
    final @Nullable ActionValues model;

    /** The episodes that it holds: from the first up to, but not including, the second. */
    final int from;

    final int to;

    private final Log log;
    private final boolean whole;

    /** Whether a weight of 0 makes all the later ones of its episode 0. */
    private final boolean products;

    private final int firstRow;
    private double @Nullable [] increments;

    Increments(Problem problem, WeightedForm form, Weights weights, @Nullable ActionValues model, int from, int to) {
        this.problem = problem;
        this.log = problem.log();
        this.weights = weights;
        this.whole = form.whole();
        this.products = form.own() == null;
        this.model = model;
        this.from = from;
        this.to = to;
        this.firstRow = log.start(from);
    }

    private double[] filled() {
        double[] increments = new double[log.start(to) - firstRow];
        double gamma = problem.discount();
        for (int episode = from; episode < to; episode++) {
            double factor = 1;
            int last = last(episode);
            for (int row = first(episode); row < last; row++) {
                increments[row - firstRow] = factor * gain(row, row + 1);
                factor *= gamma;
            }
            increments[last - firstRow] = closing(episode, factor);
        }
        return increments;
    }

    /** The increment on an episode's last row, given the discount up to there. */
    private double closing(int episode, double factor) {
        int last = last(episode);
        return whole
                ? log.discountedReturn(episode, problem.discount())
                : factor * gain(last, last + 1 < log.end(episode) ? last + 1 : continuation(episode));
    }

    /** Works out the increments, so that several threads can read them. */
    Increments ready() {
        if (increments == null) {
            increments = filled();
        }
        return this;
    }

    /** A row's undiscounted increment, given the row of the state after it, or −1. */
    double gain(int row, int next) {
        return model == null
                ? log.reward(row)
                : log.reward(row) + ((next < 0 ? 0 : problem.discount() * model.expected(next)) - model.logged(row));
    }

    /** The row from whose state the model continues an episode that was cut short, or -1. */
    private int continuation(int episode) {
        return problem.isCutShort(episode) ? log.finalRow(episode).orElse(-1) : -1;
    }

    /** Whether the model continues any of the episodes. */
    boolean continues() {
        return model != null
                && log.truncatedEpisodes() > 0
                && IntStream.range(from, to).anyMatch(episode -> continuation(episode) >= 0);
    }

    int first(int episode) {
        return whole ? last(episode) : log.start(episode);
    }

    public int last(int episode) {
        return problem.lastRow(episode);
    }

    double start(int episode) {
        return model == null ? 0 : model.expected(log.start(episode));
    }

    public double at(int row) {
        return Objects.requireNonNull(ready().increments)[row - firstRow];
    }

    /** The moments of the {@link #terms}. */
    public Moments moments(WeightRule rule) {
        Moments quick =
                rule.equals(WeightRule.PLAIN) && SingleSteps.suit(this) ? SingleSteps.moments(this, 0, 1, 0) : null;
        return quick != null ? quick : Moments.ofMany(terms(rule));
    }

    /** For each episode, the start value plus the weighted increments. */
    double[] terms(WeightRule rule) {
        double[] terms = new double[to - from];
        double gamma = problem.discount();
        for (int episode = from; episode < to; episode++) {
            int first = first(episode);
            int last = last(episode);
            double term = start(episode);
            double factor = 1;
            for (int row = first; row < last; row++) {
                term += rule.weigh(weights, row, factor * gain(row, row + 1));
                factor *= gamma;
            }
            terms[episode - from] = term + rule.weigh(weights, last, closing(episode, factor));
        }
        return terms;
    }

    /** The first step at which every weight is zero, or -1 if some episode keeps weight to its end. */
    int reach() {
        if (!products) {
            BitSet weighted = new BitSet();
            IntStream.range(firstRow, log.start(to))
                    .filter(row -> weights.mantissa(row) != 0)
                    .forEach(row -> weighted.set(log.step(row)));
            return weighted.nextClearBit(0) < log.longestEpisode() && (problem.discount() > 0 || weighted.isEmpty())
                    ? weighted.nextClearBit(0)
                    : -1;
        }
        int reach = 0;
        for (int episode = from; episode < to; episode++) {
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
