package vouch.learning.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import vouch.core.Parallel;

/**
 * The best trees of at most one split on some rows: for each number of treated rows up to a limit, the one of least
 * loss that treats no more. Without a budget no row counts as treated, and there is one such tree.
 */
final class Stumps {

    /** A split with the action on each side, or without an order one action for all. */
    record Stump(BinnedFeature.@Nullable Order order, int cut, int before, int after, int treated) {}

    /** The least loss of two sets of rows together, and how many of the first it treats at most. */
    record Pair(double loss, int firstTreated) {}

    /**
     * What a tree is to minimise.
     *
     * @param losses for each row and action, how far its score falls short of the row's best
     * @param untreated the action that a budget does not count, or −1 if there is no budget
     * @param tolerance a gain this small is rounding, and the simpler or earlier tree stays
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Objective(double[][] losses, int untreated, double tolerance) {

        int actions() {
            return losses[0].length;
        }
    }

    private final Objective objective;
    private final double[] least;
    private final @Nullable Stump[] best;

    private Stumps(Objective objective, int limit) {
        this.objective = objective;
        this.least = new double[limit + 1];
        this.best = new Stump[limit + 1];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
    }

    /** With no features, only the constant trees. */
    static Stumps of(Objective objective, List<BinnedFeature> features, int[] rows, int budget) {
        Stumps stumps = new Stumps(objective, Math.min(budget, rows.length));
        double[] totals = new double[objective.actions()];
        for (int row : rows) {
            add(objective.losses[row], 0, totals, 0, totals.length);
        }
        for (int action = 0; action < totals.length; action++) {
            stumps.offer(totals[action], null, 0, action, action, stumps.treats(action) ? rows.length : 0);
        }
        features.forEach(feature -> stumps.split(feature, rows, totals));
        for (int treated = 1; treated < stumps.least.length; treated++) {
            if (stumps.least[treated - 1] <= stumps.least[treated] + objective.tolerance) {
                stumps.least[treated] = stumps.least[treated - 1];
                stumps.best[treated] = stumps.best[treated - 1];
            }
        }
        return stumps;
    }

    private static void add(double[] from, int start, double[] sums, int at, int count) {
        for (int i = 0; i < count; i++) {
            sums[at + i] += from[start + i];
        }
    }

    private boolean treats(int action) {
        return objective.untreated >= 0 && action != objective.untreated;
    }

    private void offer(double loss, BinnedFeature.@Nullable Order order, int cut, int before, int after, int treated) {
        if (treated < least.length && loss < least[treated] - objective.tolerance) {
            least[treated] = loss;
            best[treated] = new Stump(order, cut, before, after, treated);
        }
    }

    private void split(BinnedFeature feature, int[] rows, double[] totals) {
        Parallel.checkInterrupt();
        int actions = totals.length;
        double[] sums = new double[Math.multiplyExact(feature.count, actions)];
        int[] sizes = new int[feature.count];
        for (int row : rows) {
            add(objective.losses[row], 0, sums, feature.binOf[row] * actions, actions);
            sizes[feature.binOf[row]]++;
        }
        for (BinnedFeature.Order order : feature.orders) {
            double[] before = new double[actions];
            int size = 0;
            for (int cut = 1; cut <= order.lastCut() && size < rows.length; cut++) {
                int bin = order.bins()[cut - 1];
                if (sizes[bin] > 0) {
                    add(sums, bin * actions, before, 0, actions);
                    size += sizes[bin];
                }
                if (size > 0
                        && size < rows.length
                        && cut >= order.firstCut()
                        && (sizes[bin] > 0 || cut == order.firstCut())) {
                    offerCut(order, cut, before, totals, size, rows.length - size);
                }
            }
        }
    }

    /** On each side only the best treatment and no treatment can be the answer. */
    private void offerCut(BinnedFeature.Order order, int cut, double[] before, double[] totals, int first, int second) {
        int free = objective.untreated;
        int left = -1;
        int right = -1;
        for (int action = 0; action < totals.length; action++) {
            if (action != free) {
                left = left < 0 || before[action] < before[left] ? action : left;
                right = right < 0 || totals[action] - before[action] < totals[right] - before[right] ? action : right;
            }
        }
        if (left < 0) {
            return;
        }
        offer(before[left] + totals[right] - before[right], order, cut, left, right, free < 0 ? 0 : first + second);
        if (free >= 0) {
            offer(before[left] + totals[free] - before[free], order, cut, left, free, first);
            offer(before[free] + totals[right] - before[right], order, cut, free, right, second);
        }
    }

    double loss(int treated) {
        return least[Math.min(treated, least.length - 1)];
    }

    Stump best(int treated) {
        return Objects.requireNonNull(best[Math.min(treated, least.length - 1)]);
    }

    /** The best way to share a budget with other rows. */
    Pair with(Stumps other, int budget) {
        int chosen = 0;
        for (int treated = 1; treated < least.length; treated++) {
            if (least[treated] + other.loss(budget - treated) < least[chosen] + other.loss(budget - chosen)) {
                chosen = treated;
            }
        }
        return new Pair(least[chosen] + other.loss(budget - chosen), chosen);
    }
}
