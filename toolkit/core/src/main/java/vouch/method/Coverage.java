package vouch.method;

import java.io.Serializable;
import java.util.BitSet;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import vouch.core.Parallel;
import vouch.core.internal.math.WeightedSum;
import vouch.log.Action;
import vouch.log.Log;
import vouch.method.internal.EpisodeBlocks;
import vouch.policy.ActionDistribution;

/** The sums behind the {@link Diagnostics} of some episodes. Two of them merge. */
final class Coverage implements Serializable {
    /** The episodes' weights; null if there are none. */
    final @Nullable WeightedSum weights;

    /** The actions that were never logged, and those among them that the policy would take. */
    final BitSet unseen;

    final BitSet wanted = new BitSet();

    /** The episodes with weight and a return, counted only while they are few. */
    int rewarded;

    int cutShort;
    double returns;

    /** The policy's probability of each unseen action, and of those that a propensity of 1 for another rules out. */
    private final double[] onUnseen;

    private double ruledOut;

    private Coverage(Problem problem, BitSet unseen, int from, int to) {
        Log log = problem.log();
        this.unseen = unseen;
        this.weights = problem.hasWeights() ? new WeightedSum() : null;
        this.onUnseen = new double[unseen.isEmpty() ? 0 : log.actions().size()];
        if (weights != null && log.longestEpisode() == 1 && problem.weights().arePlain()) {
            addSingleSteps(log, problem.weights(), weights, from, to);
        } else {
            addEpisodes(problem, from, to);
        }
        if (log.actions().isDiscrete() && !problem.isOnPolicy() && (weights != null || !log.isSlates())) {
            measureSupport(problem, log.start(from), log.start(to));
        }
    }

    private void addEpisodes(Problem problem, int from, int to) {
        Log log = problem.log();
        Weights all = weights == null ? null : problem.weights();
        double[] discounts = new double[log.longestEpisode()];
        for (int t = 0; t < discounts.length; t++) {
            discounts[t] = t == 0 ? 1 : discounts[t - 1] * problem.discount();
        }
        double earned = 0;
        for (int row = log.start(from), end = log.start(to); row < end; row++) {
            earned += discounts[log.step(row)] * log.reward(row);
        }
        returns = earned;
        for (int e = from; e < to; e++) {
            if (all != null && weights != null) {
                int last = problem.lastRow(e);
                weights.add(all.mantissa(last), all.exponent(last), 0);
                if (rewarded < Diagnostics.FEW && all.mantissa(last) > 0 && log.discountedReturn(e, 1) != 0) {
                    rewarded++;
                }
            }
        }
    }

    /** The same for a bandit log, in a loop that stores nothing. */
    private void addSingleSteps(Log log, Weights all, WeightedSum into, int from, int to) {
        double earned = 0;
        double sum = 0;
        double squares = 0;
        double largest = 0;
        for (int row = from; row < to; row++) {
            double weight = all.mantissa(row);
            earned += log.reward(row);
            sum += weight;
            squares += weight * weight;
            if (weight > largest) {
                largest = weight;
            }
        }
        for (int row = from; row < to && rewarded < Diagnostics.FEW; row++) {
            rewarded += all.mantissa(row) > 0 && log.reward(row) != 0 ? 1 : 0;
        }
        returns = earned;
        into.merge(WeightedSum.of(sum, squares, 0, largest));
    }

    /** That of a log in memory, or of one part. */
    static Coverage of(Problem problem) {
        Log log = problem.log();
        if (problem.hasWeights()) {
            problem.weights();
        }
        BitSet unseen = new BitSet();
        unseen.set(0, log.actions().isDiscrete() ? log.actions().size() : 0);
        for (int row = 0; row < log.steps() && !unseen.isEmpty(); row++) {
            unseen.clear(log.action(row).index());
        }
        Coverage whole = EpisodeBlocks.reduce(
                "Diagnosing", problem, (from, to) -> new Coverage(problem, unseen, from, to), Coverage::merge);
        whole.cutShort = problem.episodesCutShort();
        return whole;
    }

    private void measureSupport(Problem problem, int from, int to) {
        Log log = problem.log();
        int[] missing = problem.policy().givesDistribution() ? unseen.stream().toArray() : new int[0];
        for (int row = missing.length > 0 ? from : firstCertain(log, from, to); row < to; row++) {
            boolean certain = log.hasPropensities() && log.propensity(row) == 1;
            if (certain) {
                ruledOut += 1 - problem.probability(row);
            }
            if (missing.length > 0) {
                Parallel.checkInterrupt();
                ActionDistribution choice = problem.distribution(row);
                OptionalInt only = choice.certainAction();
                for (int action : only.isEmpty()
                        ? missing
                        : only.stream().filter(unseen::get).toArray()) {
                    double probability = choice.probability(Action.discrete(action));
                    onUnseen[action] += certain ? 0 : probability;
                    wanted.set(action, wanted.get(action) || probability > 0);
                }
            }
        }
    }

    private static int firstCertain(Log log, int from, int to) {
        for (int row = log.hasPropensities() ? from : to; row < to; row++) {
            if (log.propensity(row) == 1) {
                return row;
            }
        }
        return to;
    }

    Coverage merge(Coverage other) {
        if (weights != null && other.weights != null) {
            weights.merge(other.weights);
        }
        unseen.and(other.unseen);
        unseen.stream().forEach(action -> onUnseen[action] += other.onUnseen[action]);
        wanted.or(other.wanted);
        wanted.and(unseen);
        rewarded += other.rewarded;
        cutShort += other.cutShort;
        returns += other.returns;
        ruledOut += other.ruledOut;
        return this;
    }

    /** The policy's probability, summed over the rows, of actions that have no support. */
    double unsupported() {
        return ruledOut
                + unseen.stream().mapToDouble(action -> onUnseen[action]).sum();
    }
}
