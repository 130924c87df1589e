package vouch.estimators.internal.slates;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.ObjDoubleConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import vouch.core.Seeds;
import vouch.core.internal.math.Draw;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.table.ProbabilityColumns;
import vouch.policy.Policy;

/** What a policy that fills a slate position by position would have shown in the place of a logged one. */
final class SlateDistribution {

    /** Beyond this many ways to begin a slate, some are drawn in place of all being listed. */
    private static final int MOST_BEGINNINGS = 5_000;

    private static final int DRAWS = 200;

    private final Log log;
    private final Policy policy;
    private final int first;
    private final int length;
    private int beginnings;

    SlateDistribution(Log log, Policy policy, int slate) {
        this.log = log;
        this.policy = policy;
        this.first = log.start(slate);
        this.length = log.end(slate) - first;
    }

    /** Whether a policy can answer for other slates than the logged one. Columns of probabilities cannot. */
    static boolean isKnown(Policy policy) {
        return policy.givesDistribution()
                && !(policy instanceof ProbabilityColumns.Source source
                        && source.prefix().isPresent());
    }

    private double[] next(int[] above) {
        State state = log.stateBelow(first, above);
        return policy.at(state).requireFits(state).probabilities();
    }

    /** Hands over every whole slate with its probability, and tells whether there were few enough for that. */
    boolean enumerate(ObjDoubleConsumer<int[]> use) {
        beginnings = 0;
        return extend(new int[0], 1, use);
    }

    private boolean extend(int[] above, double probability, ObjDoubleConsumer<int[]> use) {
        if (above.length == length) {
            use.accept(above, probability);
            return true;
        }
        double[] next = next(above);
        long width = DoubleStream.of(next).filter(p -> p > 0).count();
        if (++beginnings > MOST_BEGINNINGS
                || (above.length == 0 && Math.pow((double) width - 1, length - 1.0) > MOST_BEGINNINGS)) {
            return false;
        }
        for (int item = 0; item < next.length; item++) {
            if (next[item] > 0 && !extend(with(above, item), probability * next[item], use)) {
                return false;
            }
        }
        return true;
    }

    private static int[] with(int[] above, int item) {
        int[] longer = Arrays.copyOf(above, above.length + 1);
        longer[above.length] = item;
        return longer;
    }

    /** By position and item, the exact probability; empty if there are too many slates. */
    Optional<double[][]> exactMarginals() {
        double[][] marginals = new double[length][log.actions().size()];
        boolean complete = enumerate((items, probability) -> {
            for (int k = 0; k < length; k++) {
                marginals[k][items[k]] += probability;
            }
        });
        return complete ? Optional.of(marginals) : Optional.empty();
    }

    /**
     * The same, or else an unbiased estimate that draws the items above and takes each position's own probabilities.
     */
    double[][] marginals(long seed) {
        return exactMarginals().orElseGet(() -> {
            RandomGenerator random = Seeds.random(seed, "slates", log.sourceRow(first));
            double[][] marginals = new double[length][log.actions().size()];
            for (int draw = 0; draw < DRAWS; draw++) {
                int[] above = {};
                for (int k = 0; k < length; k++) {
                    double[] next = next(above);
                    double[] sums = marginals[k];
                    Arrays.setAll(sums, item -> sums[item] + next[item] / DRAWS);
                    above = with(above, Draw.index(next, random));
                }
            }
            return marginals;
        });
    }
}
