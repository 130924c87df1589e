package vouch.learning.internal;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.Parallel;
import vouch.core.internal.Progress;
import vouch.learning.TreePolicy;
import vouch.log.Log;

/**
 * Finds the tree with the greatest sum of scores, exactly to depth 2, by branch and bound over the first split.
 *
 * <p>Scores become losses of at least 0, so the best loss of a set of rows cannot fall when rows are added. For every
 * cut between two that were tried, the rows before the first and those after the second therefore bound the loss from
 * below, and most cuts are never tried. That holds under a budget too. A deeper tree takes the first split of the best
 * tree of depth 2, and goes on in the same way on each side.
 */
public final class TreeSearch {

    /** A first split, and how many of the rows before it may be treated. */
    private record Root(BinnedFeature.Order order, int cut, int firstTreated, int treated) {}

    private final List<BinnedFeature> features;
    private final Stumps.Objective objective;
    private final List<String> actions;

    /**
     * Prepares a search over a log's features.
     *
     * @param scores for each row, one for each of the actions
     * @param untreated the position of the action that a budget does not count, or −1 without a budget
     */
    public TreeSearch(Log log, double[][] scores, List<String> actions, int untreated) {
        double[][] losses = Stream.of(scores)
                .map(row -> {
                    double best = DoubleStream.of(row).max().orElseThrow();
                    return DoubleStream.of(row).map(score -> best - score).toArray();
                })
                .toArray(double[][]::new);
        double total = Stream.of(losses).flatMapToDouble(DoubleStream::of).sum();
        this.objective = new Stumps.Objective(losses, untreated, 1e-12 * total);
        this.actions = actions;
        this.features = IntStream.range(0, log.features().size())
                .mapToObj(position -> new BinnedFeature(log, position, losses))
                .toList();
    }

    /** The best tree of at most this depth that treats at most so many rows. Without a budget that number is 0. */
    public TreePolicy.Node best(int depth, int budget) {
        return grow(IntStream.range(0, objective.losses().length).toArray(), depth, budget);
    }

    private TreePolicy.Node grow(int[] rows, int depth, int budget) {
        Stumps stumps = Stumps.of(objective, depth == 0 ? List.of() : features, rows, budget);
        Root root = depth < 2 ? null : new Roots(rows, budget, stumps).best();
        if (root != null) {
            int[] ranks = root.order.ranks();
            int spare = (budget - root.treated) / 2;
            int first = depth == 2 ? root.firstTreated : root.firstTreated + spare;
            return branch(
                    root.order.feature().condition(root.order, root.cut, rows),
                    grow(side(rows, root.order, ranks, root.cut, true), depth - 1, first),
                    grow(side(rows, root.order, ranks, root.cut, false), depth - 1, budget - first));
        }
        Stumps.Stump stump = stumps.best(budget);
        BinnedFeature.Order order = stump.order();
        if (order == null) {
            return leaf(stump.before(), rows.length);
        }
        int before = side(rows, order, order.ranks(), stump.cut(), true).length;
        return branch(
                order.feature().condition(order, stump.cut(), rows),
                leaf(stump.before(), before),
                leaf(stump.after(), rows.length - before));
    }

    private TreePolicy.Leaf leaf(int action, int rows) {
        return new TreePolicy.Leaf(actions.get(action), (double) rows / objective.losses().length);
    }

    private static TreePolicy.Node branch(TreePolicy.Condition condition, TreePolicy.Node yes, TreePolicy.Node no) {
        return yes instanceof TreePolicy.Leaf first
                        && no instanceof TreePolicy.Leaf second
                        && first.action().equals(second.action())
                ? new TreePolicy.Leaf(first.action(), first.share() + second.share())
                : new TreePolicy.Branch(condition, yes, no);
    }

    private static int[] side(int[] rows, BinnedFeature.Order order, int[] ranks, int cut, boolean before) {
        int[] binOf = order.feature().binOf;
        return IntStream.of(rows)
                .filter(row -> (ranks[binOf[row]] < cut) == before)
                .toArray();
    }

    /** The search for a first split under which two stumps beat the best single one. */
    private final class Roots {
        private final int[] rows;
        private final int budget;
        private final Stumps nothing;
        private final Stumps.Stump single;
        private double least;
        private @Nullable Root best;

        Roots(int[] rows, int budget, Stumps stumps) {
            this.rows = rows;
            this.budget = budget;
            this.nothing = Stumps.of(objective, List.of(), new int[0], budget);
            this.single = stumps.best(budget);
            this.least = stumps.loss(budget);
        }

        @Nullable
        Root best() {
            BinnedFeature.Order likely = single.order();
            if (likely != null) {
                // A good tree early on rules out more of the others.
                attempt(likely, likely.ranks(), single.cut());
            }
            List<BinnedFeature.Order> orders = features.stream()
                    .flatMap(feature -> feature.orders.stream())
                    .toList();
            try (Progress progress = new Progress("Searching for the best tree", orders.size())) {
                for (int i = 0; i < orders.size(); i++) {
                    progress.reached(i);
                    BinnedFeature.Order order = orders.get(i);
                    between(order, order.ranks(), order.firstCut(), order.lastCut(), nothing, nothing);
                }
            }
            return best;
        }

        /**
         * Every one of these cuts has at least the rows of {@code before} on one side, and of {@code after} on the
         * other.
         */
        private void between(BinnedFeature.Order order, int[] ranks, int first, int last, Stumps before, Stumps after) {
            if (first <= last && before.with(after, budget).loss() < least - objective.tolerance()) {
                int middle = (first + last) >>> 1;
                List<Stumps> sides = attempt(order, ranks, middle);
                between(order, ranks, first, middle - 1, before, sides.get(1));
                between(order, ranks, middle + 1, last, sides.get(0), after);
            }
        }

        private List<Stumps> attempt(BinnedFeature.Order order, int[] ranks, int cut) {
            List<Stumps> sides = Parallel.map(
                    "",
                    2,
                    rows.length < 10_000 ? 1 : Parallel.allowedThreads(),
                    side -> Stumps.of(objective, features, side(rows, order, ranks, cut, side == 0), budget));
            Stumps.Pair pair = sides.get(0).with(sides.get(1), budget);
            if (pair.loss() < least - objective.tolerance()) {
                least = pair.loss();
                int first = sides.get(0).best(pair.firstTreated()).treated();
                best = new Root(
                        order,
                        cut,
                        first,
                        first + sides.get(1).best(budget - first).treated());
            }
            return sides;
        }
    }
}
