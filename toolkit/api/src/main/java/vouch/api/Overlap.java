package vouch.api;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.XYChart;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Grid;
import vouch.api.internal.display.Json;
import vouch.api.internal.display.View;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Internal;
import vouch.log.Column;
import vouch.log.Log;
import vouch.method.Diagnostics;
import vouch.method.Problem;
import vouch.method.Weights;

/** Where a policy's weight lies in a log, and whether weighting makes its rows look like the whole log. */
public final class Overlap extends Result {

    private static final double[] TOPS = {0, 1, 2, 5, 10, 100, Double.POSITIVE_INFINITY};
    private static final int MOST_SHOWN = 15;

    /**
     * The episodes whose weight lies in one band.
     *
     * @param weights the band, such as "2 to 5"
     * @param episodes their share of the episodes
     * @param weight their share of the total weight
     */
    public record Band(String weights, double episodes, double weight) {}

    /**
     * How far a feature's mean among the policy's rows lies from that of the whole log, in standard deviations.
     *
     * @param feature its name, and for a category the level that lies furthest after weighting
     * @param before among the rows on which the policy takes the logged action
     * @param after with those rows weighted by one over their propensity, which leaves only noise if that is right
     */
    public record Imbalance(String feature, double before, double after) {}

    private final List<Band> bands = new ArrayList<>();
    private final List<Imbalance> imbalances;
    private final Diagnostics diagnostics;

    Overlap(Problem problem) {
        super(
                problem.provenance(Map.of("policy", problem.policy().name())),
                problem.outline().notes());
        Log log = problem.log();
        Weights weights = problem.weights();
        diagnostics = problem.diagnostics();
        double[] counts = new double[TOPS.length];
        double[] totals = new double[TOPS.length];
        for (int e = 0; e < log.episodes(); e++) {
            double weight = Math.min(weights.at(problem.lastRow(e)), 1e100);
            int found = Arrays.binarySearch(TOPS, weight);
            counts[found < 0 ? -found - 1 : found] += log.samplingWeight(e);
            totals[found < 0 ? -found - 1 : found] += log.samplingWeight(e) * weight;
        }
        double count = DoubleStream.of(counts).sum();
        double total = DoubleStream.of(totals).sum();
        for (int band = 0; band < TOPS.length; band++) {
            if (counts[band] > 0) {
                bands.add(new Band(label(band), counts[band] / count, total == 0 ? 0 : totals[band] / total));
            }
        }
        double[] plain = new double[log.steps()];
        IntStream.range(0, log.episodes())
                .forEach(e -> Arrays.fill(plain, log.start(e), log.end(e), log.samplingWeight(e)));
        IntToDoubleFunction after = row -> plain[row] * weights.ratio(row);
        IntToDoubleFunction before = row -> after.applyAsDouble(row) * log.propensity(row);
        imbalances = log.features().stream()
                .flatMap(name ->
                        imbalance(log.column(name), log.steps(), List.of(row -> plain[row], before, after)).stream())
                .sorted(Comparator.comparingDouble(each -> -Math.abs(each.after())))
                .toList();
    }

    private static String label(int band) {
        return band == 0
                ? "0"
                : band == TOPS.length - 1
                        ? "over " + Text.exact(TOPS[band - 1])
                        : Text.exact(TOPS[band - 1]) + " to " + Text.exact(TOPS[band]);
    }

    /** The weightings are those of the whole log, of the policy's rows, and of those rows reweighted. */
    private static Optional<Imbalance> imbalance(Column column, int rows, List<IntToDoubleFunction> weightings) {
        List<double[]> means = weightings.stream()
                .map(weight -> means(column, rows, weight, 0, 1))
                .toList();
        double[] whole = means.get(0);
        return IntStream.range(0, whole.length)
                .mapToObj(level -> {
                    double deviation = Math.sqrt(
                            column.isNumeric()
                                    ? means(column, rows, weightings.get(0), whole[0], 2)[0]
                                    : whole[level] * (1 - whole[level]));
                    return new Imbalance(
                            column.name()
                                    + (column.isNumeric()
                                            ? ""
                                            : " = " + column.levels().get(level)),
                            (means.get(1)[level] - whole[level]) / deviation,
                            (means.get(2)[level] - whole[level]) / deviation);
                })
                .filter(each -> Double.isFinite(each.before()) && Double.isFinite(each.after()))
                .max(Comparator.comparingDouble(each -> Math.abs(each.after())));
    }

    /** A weighted moment of a column's numbers around a centre, or the weighted share of each of its levels. */
    private static double[] means(Column column, int rows, IntToDoubleFunction weight, double centre, int power) {
        double[] sums = new double[column.isNumeric() ? 1 : column.levels().size()];
        double total = 0;
        for (int row = 0; row < rows; row++) {
            double value = column.raw(row);
            if (!Double.isNaN(value)) {
                double own = weight.applyAsDouble(row);
                sums[column.isNumeric() ? 0 : (int) value] +=
                        column.isNumeric() ? own * Math.pow(value - centre, power) : own;
                total += own;
            }
        }
        double all = total;
        return DoubleStream.of(sums).map(sum -> sum / all).toArray();
    }

    /** The bands that hold any episode. */
    public List<Band> bands() {
        return List.copyOf(bands);
    }

    /** Each feature that varies, the least balanced first. */
    public List<Imbalance> imbalances() {
        return imbalances;
    }

    /** A new chart of the balance. {@link #plot()} draws the weights. */
    public XYChart balancePlot() {
        if (imbalances.isEmpty()) {
            throw new VouchException("The log has no feature that varies. Name some with features(...).");
        }
        return balance().drawing().get().chart();
    }

    @Override
    @Internal
    public List<View> views() {
        Grid grid = new Grid("weight", "share of the episodes", "share of the weight");
        bands.forEach(band -> grid.add(band.weights(), band.episodes(), band.weight()));
        String lead = "For this policy the log is worth about "
                + Text.count(Math.round(diagnostics.effectiveSampleSize().orElse(0)), "independent episode") + ", of "
                + Text.count(diagnostics.episodes(), "logged one")
                + ". The fewer episodes hold the weight, the more fragile an estimate is.";
        View overlap = new View("Overlap", lead, grid, this::drawing, List.of(), List.of(), List.of());
        return imbalances.isEmpty() ? List.of(overlap) : List.of(overlap, balance());
    }

    private View balance() {
        List<Imbalance> shown = imbalances.stream().limit(MOST_SHOWN).toList();
        Grid grid = new Grid("feature", "before weighting", "after weighting");
        shown.forEach(each -> grid.add(each.feature(), each.before(), each.after()));
        List<String> failed = diagnostics.unbalancedFeatures();
        String lead = "After weighting, the policy's rows differ from the whole log by at most "
                + Text.number(Math.abs(shown.get(0).after())) + " standard deviations. "
                + (failed.isEmpty()
                        ? "No feature fails the test of balance."
                        : "The test of balance fails for " + Text.list(failed) + ".");
        return new View(
                "Balance",
                lead,
                grid,
                () -> pairs(
                                new Drawing(
                                        "Balance", "difference from the whole log, in standard deviations", "feature"),
                                shown.stream().map(Imbalance::feature).toList())
                        .add(
                                Drawing.Mark.POINTS,
                                "before weighting",
                                shown.stream().mapToDouble(Imbalance::before).toArray(),
                                heights(shown),
                                1)
                        .add(
                                Drawing.Mark.POINTS,
                                "after weighting",
                                shown.stream().mapToDouble(Imbalance::after).toArray(),
                                heights(shown),
                                0),
                List.of(),
                List.of(),
                List.of());
    }

    private static Drawing pairs(Drawing chart, List<String> labels) {
        return chart.rows(labels)
                .add(Drawing.Mark.REFERENCE, "0", new double[2], new double[] {0.5, labels.size() + 0.5}, 0);
    }

    private static double[] heights(List<?> rows) {
        return IntStream.range(0, rows.size())
                .mapToDouble(row -> rows.size() - row)
                .toArray();
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put(
                "bands",
                bands.stream()
                        .map(band -> new TreeMap<>(Map.of(
                                "weights", band.weights(), "episodes", band.episodes(), "weight", band.weight())))
                        .toList());
        json.put(
                "balance",
                imbalances.stream()
                        .map(each -> new TreeMap<>(
                                Map.of("feature", each.feature(), "before", each.before(), "after", each.after())))
                        .toList());
        json.put("diagnostics", Json.diagnostics(diagnostics));
        return json;
    }

    @Override
    Drawing drawing() {
        return pairs(
                        new Drawing("Overlap", "share, in %", "importance weight"),
                        bands.stream().map(Band::weights).toList())
                .add(
                        Drawing.Mark.POINTS,
                        "of the episodes",
                        bands.stream()
                                .mapToDouble(band -> 100 * band.episodes())
                                .toArray(),
                        heights(bands),
                        1)
                .add(
                        Drawing.Mark.POINTS,
                        "of the weight",
                        bands.stream().mapToDouble(band -> 100 * band.weight()).toArray(),
                        heights(bands),
                        0);
    }
}
