package vouch.log.internal.fitting;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.internal.math.InputRow;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.StateSpace;

/**
 * Turns states into standardised inputs. Categories that are kept sparse come last and are scaled but not centred, so
 * a state costs one entry for each, however many levels they have. A model with a free intercept cannot tell.
 */
public final class StateEncoder {
    /** Beyond this many indicators, a linear model is quicker by iteration over sparse rows. */
    public static final int MOST_DENSE_INDICATORS = 100;

    public final Standardiser scale;

    /** Stored models do not hold their space, so this is worked out at the first state. */
    private volatile @Nullable Layout layout;

    public StateEncoder(Standardiser scale) {
        this.scale = scale;
    }

    /** How many inputs a log's categories make. */
    public static int indicators(Log log) {
        return log.states().features().stream()
                .filter(Feature::isCategorical)
                .mapToInt(Feature::width)
                .sum();
    }

    /** For a log's states, with the categories kept sparse. */
    public static StateEncoder sparse(Log log, boolean trees) {
        if (!trees) {
            Placeholders.refuse(log);
        }
        List<Feature> features = log.states().features();
        int[] numeric = IntStream.range(0, features.size())
                .filter(f -> !features.get(f).isCategorical())
                .toArray();
        Standardiser numbers = Standardiser.of(
                log.steps(),
                row -> {
                    State state = log.state(row);
                    double[] values = new double[numeric.length];
                    Arrays.setAll(values, i -> state.feature(numeric[i]));
                    return values;
                },
                trees);
        int[] offsets = offsets(features);
        int[] counts = new int[log.states().width()];
        for (int f = 0; f < features.size(); f++) {
            for (int row = 0; features.get(f).isCategorical() && row < log.steps(); row++) {
                double level = log.state(row).feature(f);
                if (!Double.isNaN(level)) {
                    counts[offsets[f] + (int) level]++;
                }
            }
        }
        return new StateEncoder(numbers.beforeIndicators(
                IntStream.of(numeric).map(f -> offsets[f]).toArray(), counts, log.steps()));
    }

    /** Where each feature begins in a state's vector. */
    private static int[] offsets(List<Feature> features) {
        int[] offsets = new int[features.size() + 1];
        for (int f = 0; f < features.size(); f++) {
            offsets[f + 1] = offsets[f] + features.get(f).width();
        }
        return offsets;
    }

    public InputRow apply(State state) {
        Layout known = layout;
        if (known == null) {
            known = new Layout(state.space());
            layout = known;
        }
        return known.dense == scale.width() ? InputRow.of(scale.apply(state.vector())) : known.encode(state);
    }

    private final class Layout {
        /** How many inputs come before the sparse ones. */
        final int dense;

        private final int[] offsets;
        private final int[] categories;

        /** For each input the feature behind it, and for each place in a state's vector its input, or −1. */
        private final int[] featureOf;

        private final int[] inputOf;

        Layout(StateSpace space) {
            List<Feature> features = space.features();
            offsets = offsets(features);
            categories = IntStream.range(0, features.size())
                    .filter(f -> features.get(f).isCategorical())
                    .toArray();
            int[] owners = new int[space.width()];
            IntStream.range(0, features.size()).forEach(f -> Arrays.fill(owners, offsets[f], offsets[f + 1], f));
            featureOf = IntStream.range(0, scale.width())
                    .map(input -> owners[scale.source(input)])
                    .toArray();
            inputOf = new int[owners.length];
            Arrays.fill(inputOf, -1);
            IntStream.range(0, scale.width()).forEach(input -> inputOf[scale.source(input)] = input);
            dense = (int) IntStream.range(0, scale.width())
                    .filter(input -> !features.get(featureOf[input]).isCategorical() || scale.apply(input, 0) != 0)
                    .count();
        }

        InputRow encode(State state) {
            double[] numbers = new double[dense];
            Arrays.setAll(numbers, input -> scale.apply(input, state.feature(featureOf[input])));
            int[] positions = new int[categories.length];
            int listed = 0;
            for (int f : categories) {
                double level = state.feature(f);
                if (!Double.isNaN(level) && inputOf[offsets[f] + (int) level] >= 0) {
                    positions[listed++] = inputOf[offsets[f] + (int) level];
                }
            }
            double[] values = new double[listed];
            Arrays.setAll(values, i -> scale.apply(positions[i], 1));
            return new InputRow(numbers, Arrays.copyOf(positions, listed), values);
        }
    }
}
