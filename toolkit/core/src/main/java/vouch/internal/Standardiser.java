package vouch.internal;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.VouchException;
import vouch.log.Log;

/** Centres and scales inputs. A missing value becomes the mean, and inputs that never vary are dropped. */
public final class Standardiser {
    /** About 2 GB of inputs. */
    private static final long MOST_CELLS = 250_000_000;

    private final int[] kept;
    private final double[] sizes;
    private final double[] means;
    private final double[] deviations;

    private Standardiser(int[] kept, double[] sizes, double[] means, double[] deviations) {
        this.kept = kept;
        this.sizes = sizes;
        this.means = means;
        this.deviations = deviations;
    }

    /** Measures some rows of inputs. */
    public Standardiser(int rows, IntFunction<double[]> input) {
        int width = input.apply(0).length;
        if ((long) rows * width > MOST_CELLS) {
            throw new VouchException("A model over " + Text.count(rows, "row") + " of " + Text.count(width, "input")
                    + " is too large to fit. "
                    + "List fewer features with features(...), or --features, or supply q_<action> columns.");
        }
        // Dividing by the largest size first keeps squares of huge values from overflowing.
        sizes = new double[width];
        Arrays.fill(sizes, Double.MIN_NORMAL);
        Moments[] moments = Stream.generate(Moments::new).limit(width).toArray(Moments[]::new);
        forEachValue(rows, input, (j, value) -> sizes[j] = Math.max(sizes[j], Math.abs(value)));
        forEachValue(rows, input, (j, value) -> moments[j].add(value / sizes[j]));
        kept = IntStream.range(0, width)
                .filter(j -> moments[j].count() > 1 && moments[j].variance() > 0)
                .toArray();
        means = Stream.of(moments).mapToDouble(Moments::mean).toArray();
        deviations = Stream.of(moments)
                .mapToDouble(each -> Math.sqrt(each.variance()))
                .toArray();
    }

    private static void forEachValue(int rows, IntFunction<double[]> input, Cell use) {
        for (int row = 0; row < rows; row++) {
            Parallel.checkInterrupt();
            double[] values = input.apply(row);
            for (int j = 0; j < values.length; j++) {
                if (!Double.isNaN(values[j])) {
                    use.accept(j, values[j]);
                }
            }
        }
    }

    /** For the states of a log. */
    public static Standardiser ofStates(Log log) {
        return new Standardiser(log.steps(), row -> log.state(row).vector());
    }

    /** The number of inputs that it keeps. */
    public int width() {
        return kept.length;
    }

    /** The scaled inputs. */
    public double[] apply(double[] input) {
        double[] scaled = new double[kept.length];
        for (int i = 0; i < kept.length; i++) {
            int j = kept[i];
            scaled[i] = Double.isNaN(input[j]) ? 0 : (input[j] / sizes[j] - means[j]) / deviations[j];
        }
        return scaled;
    }

    /** Its description. */
    public Stored stored() {
        return Stored.of("scale")
                .with("kept", kept)
                .with("sizes", sizes)
                .with("means", means)
                .with("deviations", deviations);
    }

    /** Rebuilds it. */
    public static Standardiser restore(Stored stored) {
        return new Standardiser(
                stored.ints("kept"), stored.doubles("sizes"), stored.doubles("means"), stored.doubles("deviations"));
    }

    private interface Cell {
        void accept(int column, double value);
    }
}
