package vouch.api;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Grid;
import vouch.api.internal.display.IntervalPlot;
import vouch.api.internal.display.View;
import vouch.core.Guarantee;
import vouch.core.Provenance;
import vouch.core.Range;
import vouch.core.Rate;
import vouch.core.Text;
import vouch.core.internal.Internal;

/** The error rate and power of bounds on cases with a known truth. */
public final class AuditReport extends Result {
    /**
     * One method on one case.
     *
     * @param scenario the case's name
     * @param episodes the size of its logs
     * @param method the name of the bound or the search
     * @param guarantee what the method promises
     * @param errors how often it certified a policy that is exactly at the baseline
     * @param power how often it certified one that is clearly above it or, for a search, adopted a policy
     *     where good ones exist
     */
    public record Cell(String scenario, int episodes, String method, Guarantee guarantee, Rate errors, Rate power) {}

    /**
     * How often the checks of the assumptions fired on one case whose logs meet them.
     *
     * @param scenario the case's name
     * @param rate the logs with a false alarm
     */
    public record Alarm(String scenario, Rate rate) {}

    private final List<Cell> cells;
    private final List<Alarm> alarms;
    private final double delta;

    AuditReport(List<Cell> cells, List<Alarm> alarms, double delta, Provenance provenance) {
        super(provenance, List.of());
        this.cells = List.copyOf(cells);
        this.delta = delta;
        this.alarms = List.copyOf(alarms);
    }

    /** The results, by case and then by method. */
    public List<Cell> cells() {
        return cells;
    }

    /** The false alarms, by case; empty unless the defaults were audited. */
    public List<Alarm> alarms() {
        return alarms;
    }

    /** The cells whose error rate is significantly above δ, at 5% shared among the cases of each method. */
    public List<Cell> violations() {
        Map<String, Long> cases = cells.stream().collect(Collectors.groupingBy(Cell::method, Collectors.counting()));
        return cells.stream()
                .filter(cell -> cell.errors()
                                .interval(0.1 / cases.getOrDefault(cell.method(), 1L))
                                .low()
                        > delta)
                .toList();
    }

    @Override
    @Internal
    public List<View> views() {
        Grid grid = new Grid("case", "episodes", "method", "guarantee", "trials", "error rate", "from", "to", "power");
        for (Cell cell : cells) {
            Range range = cell.errors().interval(0.05);
            grid.add(
                    cell.scenario(),
                    cell.episodes(),
                    cell.method(),
                    cell.guarantee().toString(),
                    cell.errors().trials(),
                    cell.errors().share(),
                    range.low(),
                    range.high(),
                    cell.power().share());
        }
        String lead = "The methods promise an error rate of at most " + Text.percent(delta) + ".";
        List<String> facts = new ArrayList<>(List.of(
                "An error certifies a policy that is exactly at the baseline, and from and to give its 95% interval.",
                "Power is for a policy three standard errors above the baseline, or worth twice the baseline where "
                        + "that would be negative. For a search, it is how often a policy is adopted "
                        + "where good ones exist. The cases with units, weights and faults have their own effects.",
                "For compare and for a named estimator, an error is an interval that misses the truth at either end."));
        if (!alarms.isEmpty()) {
            facts.add("The checks of the assumptions raised "
                    + Text.count(
                            alarms.stream()
                                    .mapToInt(alarm -> alarm.rate().count())
                                    .sum(),
                            "false alarm") + " on "
                    + Text.count(
                            alarms.stream()
                                    .mapToInt(alarm -> alarm.rate().trials())
                                    .sum(),
                            "sound log") + ".");
        }
        List<String> warnings = violations().stream()
                .map(cell -> cell.method() + " errs in "
                        + Text.percent(cell.errors().share()) + " of the trials on "
                        + Text.quote(cell.scenario()) + ".")
                .toList();
        return List.of(new View("Audit of the safety test", lead, grid, this::drawing, facts, List.of(), warnings));
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("delta", delta);
        json.put("cells", cells.stream().map(this::json).toList());
        json.put(
                "alarms",
                alarms.stream()
                        .map(alarm -> new TreeMap<>(Map.of(
                                "case",
                                alarm.scenario(),
                                "trials",
                                alarm.rate().trials(),
                                "falseAlarms",
                                alarm.rate().count())))
                        .toList());
        return json;
    }

    private Map<String, @Nullable Object> json(Cell cell) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("case", cell.scenario());
        json.put("episodes", cell.episodes());
        json.put("method", cell.method());
        json.put("guarantee", cell.guarantee());
        json.put("trials", cell.errors().trials());
        json.put("errorRate", cell.errors().share());
        json.put("errorLower", cell.errors().interval(0.05).low());
        json.put("errorUpper", cell.errors().interval(0.05).high());
        json.put("power", cell.power().share());
        json.put("violation", violations().contains(cell));
        return json;
    }

    @Override
    Drawing drawing() {
        IntervalPlot plot = new IntervalPlot("Each method's worst case", "error rate, with its 95% interval", "method");
        cells.stream()
                .collect(Collectors.groupingBy(Cell::method, LinkedHashMap::new, Collectors.toList()))
                .forEach((method, own) -> {
                    Rate worst = own.stream()
                            .map(Cell::errors)
                            .max(Comparator.comparingInt(Rate::count))
                            .orElseThrow();
                    Range range = worst.interval(0.05);
                    plot.row(
                            method,
                            own.get(0).guarantee().toString(),
                            OptionalDouble.of(worst.share()),
                            OptionalDouble.of(range.low()),
                            OptionalDouble.of(range.high()));
                });
        return plot.reference("promised", delta).drawing();
    }
}
