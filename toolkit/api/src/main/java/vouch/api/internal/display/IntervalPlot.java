package vouch.api.internal.display;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** A chart with one labelled row for each estimate: a marker at its value, and a line along its interval. */
public final class IntervalPlot {

    private static final double CAP = 0.14;

    private record Row(String label, String kind, OptionalDouble value, OptionalDouble lower, OptionalDouble upper) {}

    private final String title;
    private final String quantity;
    private final String noun;
    private final List<Row> rows = new ArrayList<>();
    private final Map<String, Double> references = new LinkedHashMap<>();
    private final Map<Integer, Double> limits = new LinkedHashMap<>();

    public IntervalPlot(String title, String quantity, String noun) {
        this.title = title;
        this.quantity = quantity;
        this.noun = noun;
    }

    /** Adds a row below the others. Rows of one kind share a colour, a marker and an entry in the legend. */
    public IntervalPlot row(
            String label, String kind, OptionalDouble value, OptionalDouble lower, OptionalDouble upper) {
        rows.add(new Row(value.isPresent() ? label : label + " (none)", kind, value, lower, upper));
        return this;
    }

    /** Marks a limit that holds for the last row alone. */
    public IntervalPlot limit(double value) {
        limits.put(rows.size() - 1, value);
        return this;
    }

    public IntervalPlot reference(String name, double value) {
        references.put(name, value);
        return this;
    }

    public Drawing drawing() {
        int count = rows.size();
        Drawing chart = new Drawing(title, quantity, noun)
                .rows(rows.stream().map(Row::label).toList());
        references.forEach((name, value) -> chart.add(
                Drawing.Mark.REFERENCE, name, new double[] {value, value}, new double[] {0.5, count + 0.5}, 0));
        limits.forEach((row, value) -> chart.add(
                Drawing.Mark.LIMIT,
                "its limit",
                new double[] {value, value},
                new double[] {count - row - 0.4, count - row + 0.4},
                0));
        List<String> kinds = rows.stream()
                .filter(row -> row.value().isPresent())
                .map(Row::kind)
                .distinct()
                .toList();
        for (int style = 0; style < kinds.size(); style++) {
            String kind = kinds.get(style);
            int[] own = IntStream.range(0, count)
                    .filter(i -> rows.get(i).value().isPresent()
                            && rows.get(i).kind().equals(kind))
                    .toArray();
            for (int i : own) {
                drawInterval(chart, rows.get(i), count - i, style);
            }
            chart.add(
                    Drawing.Mark.POINTS,
                    kind,
                    IntStream.of(own)
                            .mapToDouble(i -> rows.get(i).value().orElseThrow())
                            .toArray(),
                    IntStream.of(own).mapToDouble(i -> count - i).toArray(),
                    style);
        }
        return chart;
    }

    private static void drawInterval(Drawing chart, Row row, double height, int style) {
        double value = row.value().orElseThrow();
        for (OptionalDouble end : List.of(row.lower(), row.upper())) {
            end.ifPresent(x -> chart.add(
                    Drawing.Mark.WHISKER,
                    "",
                    new double[] {value, x, x, x},
                    new double[] {height, height, height - CAP, height + CAP},
                    style));
        }
    }
}
