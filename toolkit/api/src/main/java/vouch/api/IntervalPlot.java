package vouch.api;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.knowm.xchart.XYChart;

/** A chart with one labelled row for each estimate: a marker at its value, and a line along its interval. */
final class IntervalPlot {
    private static final int ROW_HEIGHT = 32;
    private static final int FRAME_HEIGHT = 130;
    private static final double CAP = 0.14;

    private record Row(String label, String kind, OptionalDouble value, OptionalDouble lower, OptionalDouble upper) {}

    private final String title;
    private final String quantity;
    private final String noun;
    private final List<Row> rows = new ArrayList<>();
    private final Map<String, Double> references = new LinkedHashMap<>();

    IntervalPlot(String title, String quantity, String noun) {
        this.title = title;
        this.quantity = quantity;
        this.noun = noun;
    }

    /** Adds a row below the others. Rows of one kind share a colour, a marker and an entry in the legend. */
    IntervalPlot row(String label, String kind, OptionalDouble value, OptionalDouble lower, OptionalDouble upper) {
        rows.add(new Row(value.isPresent() ? label : label + " (none)", kind, value, lower, upper));
        return this;
    }

    IntervalPlot reference(String name, double value) {
        references.put(name, value);
        return this;
    }

    XYChart chart() {
        int count = rows.size();
        XYChart chart = Theme.chart(title, quantity, noun, FRAME_HEIGHT + ROW_HEIGHT * Math.max(2, count));
        chart.getStyler().setYAxisMin(0.5).setYAxisMax(count + 0.5);
        chart.getStyler().setYAxisTickMarkSpacingHint(ROW_HEIGHT / 2);
        chart.getStyler().setPlotGridHorizontalLinesVisible(false);
        chart.getStyler().setyAxisTickLabelsFormattingFunction(this::label);
        references.forEach((name, value) ->
                Theme.reference(chart, name, new double[] {value, value}, new double[] {0.5, count + 0.5}));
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
            Theme.points(
                    chart,
                    kind,
                    IntStream.of(own)
                            .mapToDouble(i -> rows.get(i).value().orElseThrow())
                            .toArray(),
                    IntStream.of(own).mapToDouble(i -> count - i).toArray(),
                    style);
        }
        return chart;
    }

    private static void drawInterval(XYChart chart, Row row, double height, int style) {
        double value = row.value().orElseThrow();
        for (OptionalDouble end : List.of(row.lower(), row.upper())) {
            end.ifPresent(x -> Theme.whisker(
                    chart,
                    new double[] {value, x, x, x},
                    new double[] {height, height, height - CAP, height + CAP},
                    style));
        }
    }

    /** XChart thins out ticks until their labels all differ, so each gets invisible marks that spell its position. */
    private String label(double height) {
        long index = rows.size() - Math.round(height);
        boolean onRow = Math.abs(height - Math.round(height)) < 1e-6 && index >= 0 && index < rows.size();
        String marks = Long.toBinaryString(Math.round(height * 100))
                .replace('0', '\u200C')
                .replace('1', '\u200D');
        return (onRow ? Theme.fitted(rows.get((int) index).label(), 30) : " ") + marks;
    }
}
