package vouch.learning.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.learning.TreePolicy;
import vouch.log.Feature;
import vouch.log.Log;

/**
 * A feature whose rows fall into bins, with the orders of those bins that a tree may cut. A number has a bin for each
 * distinct value in single precision, and a category one for each level. Missing values have the last bin.
 */
final class BinnedFeature {

    /** A category of up to this many bins can be divided in every way. */
    private static final int MOST_FOR_SUBSETS = 8;

    /**
     * An order of the bins. A cut sends the bins before it to one side.
     *
     * @param firstCut the least number of bins before a cut
     * @param lastCut the greatest
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Order(BinnedFeature feature, int[] bins, int firstCut, int lastCut) {

        /** The position of each bin. */
        int[] ranks() {
            int[] ranks = new int[feature.count];
            IntStream.range(0, bins.length).forEach(rank -> ranks[bins[rank]] = rank);
            return ranks;
        }
    }

    final int[] binOf;
    final int count;
    final List<Order> orders = new ArrayList<>();
    private final Feature feature;
    private final double[] values;

    BinnedFeature(Log log, int position, double[][] losses) {
        feature = log.states().features().get(position);
        double[] cells = IntStream.range(0, log.steps())
                .mapToDouble(row -> (float) log.state(row).feature(position) + 0.0)
                .toArray();
        values = DoubleStream.of(cells)
                .filter(cell -> !Double.isNaN(cell))
                .distinct()
                .sorted()
                .toArray();
        binOf = DoubleStream.of(cells)
                .mapToInt(cell -> Double.isNaN(cell) ? values.length : Arrays.binarySearch(values, cell))
                .toArray();
        count = IntStream.of(binOf).max().orElseThrow() + 1;
        if (!feature.isCategorical()) {
            add(IntStream.range(0, count), 1, count - 1);
            if (count > values.length) {
                add(IntStream.range(0, count).map(rank -> (rank + count - 1) % count), 2, count - 1);
            }
        } else if (count <= MOST_FOR_SUBSETS) {
            IntStream.range(1, 1 << (count - 1)).forEach(this::addSubset);
        } else {
            addByAdvantage(losses);
        }
    }

    private void add(IntStream bins, int firstCut, int lastCut) {
        if (firstCut <= lastCut) {
            orders.add(new Order(this, bins.toArray(), firstCut, lastCut));
        }
    }

    /** The smaller side comes first, so that its levels are the ones to be listed. */
    private void addSubset(int bits) {
        int members = 2 * Integer.bitCount(bits) <= count ? bits : ~bits & ((1 << count) - 1);
        IntPredicate member = bin -> (members >> bin & 1) == 1;
        add(
                IntStream.concat(
                        IntStream.range(0, count).filter(member),
                        IntStream.range(0, count).filter(member.negate())),
                Integer.bitCount(members),
                Integer.bitCount(members));
    }

    /**
     * For each action, the levels by how it fares against the others. With two actions that holds the best division.
     */
    private void addByAdvantage(double[][] losses) {
        int actions = losses[0].length;
        for (int action = 0; action < (actions == 2 ? 1 : actions); action++) {
            double[] sums = new double[count];
            int[] sizes = new int[count];
            for (int row = 0; row < binOf.length; row++) {
                sums[binOf[row]] += losses[row][action]
                        - DoubleStream.of(losses[row]).average().orElseThrow();
                sizes[binOf[row]]++;
            }
            add(
                    IntStream.range(0, count)
                            .boxed()
                            .sorted(Comparator.comparingDouble(bin -> sums[bin] / sizes[bin]))
                            .mapToInt(bin -> bin),
                    1,
                    count - 1);
        }
    }

    /** The condition that holds on the bins before a cut. A threshold lies between the values of these rows. */
    TreePolicy.Condition condition(Order order, int cut, int[] rows) {
        int[] before = Arrays.copyOf(order.bins, cut);
        boolean missing = IntStream.of(before).anyMatch(bin -> bin == values.length);
        if (feature.isCategorical()) {
            List<String> levels = IntStream.of(before)
                    .filter(bin -> bin < values.length)
                    .sorted()
                    .mapToObj(bin -> feature.levels().get((int) values[bin]))
                    .toList();
            return new TreePolicy.Condition(feature.name(), OptionalDouble.empty(), levels, missing);
        }
        int last = cut - (missing ? 2 : 1);
        Supplier<IntStream> present =
                () -> IntStream.of(rows).map(row -> binOf[row]).filter(bin -> bin < values.length);
        OptionalInt below = present.get().filter(bin -> bin <= last).max();
        OptionalInt above = present.get().filter(bin -> bin > last).min();
        double threshold = below.isEmpty()
                ? Double.NEGATIVE_INFINITY
                : above.isEmpty()
                        ? Double.POSITIVE_INFINITY
                        : between(values[below.getAsInt()], values[above.getAsInt()]);
        return new TreePolicy.Condition(feature.name(), OptionalDouble.of(threshold), List.of(), missing);
    }

    /** The number with the fewest digits near the middle that is at least the first and below the second. */
    private static double between(double low, double high) {
        if (Double.isInfinite(high - low)) {
            return Double.isFinite(low) ? low : -Float.MAX_VALUE;
        }
        BigDecimal middle = new BigDecimal(low / 2 + high / 2);
        return DoubleStream.concat(
                        DoubleStream.of(0),
                        IntStream.rangeClosed(1, 9)
                                .boxed()
                                .flatMapToDouble(digits -> Stream.of(RoundingMode.HALF_DOWN, RoundingMode.FLOOR)
                                        .mapToDouble(mode -> middle.round(new MathContext(digits, mode))
                                                .doubleValue())))
                .filter(round -> (float) round >= low && (float) round < high)
                .findFirst()
                .orElse(low);
    }
}
