package vouch.api.internal.display;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.knowm.xchart.XYChart;
import vouch.core.Range;
import vouch.core.internal.store.Stored;

/** A chart as plain data, which can be saved and needs no fonts until it is drawn. */
public final class Drawing {
    /** How a series is drawn. */
    public enum Mark {
        LINE,
        CURVE,
        POINTS,
        WHISKER,
        /** The outline of an area. */
        BAND,
        REFERENCE,
        /** A solid line that must not be crossed. Those of one name share an entry in the legend. */
        LIMIT,
        /** Its name as text, centred on its point. A chart with any is a diagram, and has no axes. */
        LABEL
    }

    @SuppressWarnings("ArrayRecordComponent") // Series are drawn, and never compared.
    private record Series(Mark mark, String name, double[] x, double[] y, int style) {
        boolean isMethod() {
            return mark == Mark.LINE || mark == Mark.CURVE || mark == Mark.POINTS;
        }
    }

    private static final int SHORT_TICK = 5;
    private static final int ROW_HEIGHT = 32;
    private static final int FRAME_HEIGHT = 130;

    private final String title;
    private final String xLabel;
    private final String yLabel;
    private final List<Series> series = new ArrayList<>();
    private final Set<String> logAxes = new TreeSet<>();
    private Range yRange = Range.ALL;
    private List<String> rows = List.of();
    private List<String> columns = List.of();

    public Drawing(String title, String xLabel, String yLabel) {
        this.title = title;
        this.xLabel = xLabel;
        this.yLabel = yLabel;
    }

    public Drawing add(Mark mark, String name, double[] x, double[] y, int style) {
        series.add(new Series(mark, name, x, y, style));
        return this;
    }

    /** Asks for a log scale, which is used if the values span enough for that to help. */
    public Drawing logarithmic(boolean horizontal) {
        logAxes.add(horizontal ? "x" : "y");
        return this;
    }

    /** Fixes the ends of the upward axis. An infinite one is left free. */
    public Drawing yRange(double low, double high) {
        yRange = new Range(low, high);
        return this;
    }

    /** Labels the heights from the number of labels down to 1, in place of their numbers. */
    public Drawing rows(List<String> labels) {
        rows = List.copyOf(labels);
        return yRange(0.5, labels.size() + 0.5);
    }

    /** Labels the places across from 0, in place of their numbers. */
    public Drawing columns(List<String> labels) {
        columns = List.copyOf(labels);
        return this;
    }

    /** The names of its series, without the reference lines. */
    public List<String> names() {
        return series.stream()
                .filter(Series::isMethod)
                .map(Series::name)
                .distinct()
                .toList();
    }

    /** One more than the greatest style that it uses. */
    public int styles() {
        return series.stream()
                .filter(Series::isMethod)
                .mapToInt(each -> each.style + 1)
                .max()
                .orElse(0);
    }

    /** A copy under a title, in which the named series have these styles. Whiskers and bands follow their series. */
    public Drawing restyled(String heading, Map<String, Integer> styles) {
        Map<Integer, Integer> changes = new HashMap<>();
        series.stream()
                .filter(Series::isMethod)
                .forEach(each -> changes.putIfAbsent(each.style, styles.getOrDefault(each.name, each.style)));
        Drawing copy =
                new Drawing(heading, xLabel, yLabel).rows(rows).columns(columns).yRange(yRange.low(), yRange.high());
        copy.logAxes.addAll(logAxes);
        series.forEach(
                each -> copy.add(each.mark, each.name, each.x, each.y, changes.getOrDefault(each.style, each.style)));
        return copy;
    }

    public String title() {
        return title;
    }

    public XYChart chart() {
        Pictures.requireFonts();
        RoundTickChart chart = Theme.chart(
                title,
                xLabel,
                yLabel,
                rows.isEmpty() ? Theme.HEIGHT : FRAME_HEIGHT + ROW_HEIGHT * Math.max(2, rows.size()));
        for (Series each : series) {
            double[] x = each.x().clone();
            double[] y = each.y().clone();
            switch (each.mark()) {
                case LINE -> Theme.line(chart, each.name(), x, y, each.style());
                case CURVE -> Theme.curve(chart, each.name(), x, y, each.style());
                case POINTS -> Theme.points(chart, each.name(), x, y, each.style());
                case WHISKER -> Theme.whisker(chart, x, y, each.style());
                case BAND -> Theme.band(chart, x, y, each.style());
                case REFERENCE -> Theme.reference(chart, each.name(), x, y);
                case LIMIT -> Theme.limit(chart, each.name(), x, y);
                case LABEL -> Theme.label(chart, each.name(), x[0], y[0]);
            }
        }
        if (!logAxes.contains("x")) {
            roomAcross()
                    .ifPresent(ends -> chart.getStyler().setXAxisMin(ends.low()).setXAxisMax(ends.high()));
        }
        logAxes.forEach(axis -> Theme.logarithmic(chart, axis.equals("x")));
        if (Double.isFinite(yRange.low())) {
            chart.getStyler().setYAxisMin(yRange.low());
        }
        if (Double.isFinite(yRange.high())) {
            chart.getStyler().setYAxisMax(yRange.high());
        }
        if (!rows.isEmpty()) {
            chart.getStyler().setYAxisTickMarkSpacingHint(ROW_HEIGHT / 2);
            chart.getStyler().setPlotGridHorizontalLinesVisible(false);
            chart.getStyler().setyAxisTickLabelsFormattingFunction(height -> label(rows, rows.size() - height));
        }
        if (!columns.isEmpty()) {
            chart.nameColumns(place -> label(columns, place));
        }
        return chart;
    }

    /** XChart puts its ticks on evenly spaced data, as one or two values always are. Uneven room gets round ones. */
    private Optional<Range> roomAcross() {
        double[] places = series.stream()
                .flatMapToDouble(each -> DoubleStream.of(each.x))
                .filter(Double::isFinite)
                .distinct()
                .limit(3)
                .sorted()
                .toArray();
        if (places.length > 2
                || DoubleStream.of(places).allMatch(place -> Theme.tick(place).length() <= SHORT_TICK)) {
            return Optional.empty();
        }
        double low = places[0];
        double high = places[places.length - 1];
        double room = (high > low ? high - low : Math.abs(low)) / 10;
        return Optional.of(new Range(low - room, high + 1.5 * room));
    }

    /** XChart thins out ticks until their labels all differ, so each gets invisible marks that spell its position. */
    private static String label(List<String> labels, double position) {
        long index = Math.round(position);
        boolean onLabel = Math.abs(position - index) < 1e-6 && index >= 0 && index < labels.size();
        String marks = Integer.toBinaryString((int) Math.round(position * 100) & 0xFFFFF)
                .replace('0', '\u200C')
                .replace('1', '\u200D');
        return (onLabel ? Theme.fitted(labels.get((int) index), 30) : " ") + marks;
    }

    public Stored stored() {
        return Stored.of("chart")
                .with("title", title)
                .with("xLabel", xLabel)
                .with("yLabel", yLabel)
                .with("logAxes", List.copyOf(logAxes))
                .with("yLow", yRange.low())
                .with("yHigh", yRange.high())
                .with("rows", rows)
                .with("columns", columns)
                .with(
                        "series",
                        series.stream()
                                .map(each -> Stored.of(each.mark().name().toLowerCase(Locale.ROOT))
                                        .with("name", each.name())
                                        .with("style", each.style())
                                        .with("x", each.x())
                                        .with("y", each.y()))
                                .toList());
    }

    static Drawing restore(Stored stored) {
        Drawing drawing = new Drawing(stored.text("title"), stored.text("xLabel"), stored.text("yLabel"))
                .rows(stored.texts("rows"))
                .columns(stored.texts("columns"))
                .yRange(stored.number("yLow"), stored.number("yHigh"));
        drawing.logAxes.addAll(stored.texts("logAxes"));
        for (Stored each : stored.children("series")) {
            Mark mark = Stream.of(Mark.values())
                    .filter(known -> known.name().equalsIgnoreCase(each.kind()))
                    .findFirst()
                    .orElseThrow(each::unknown);
            drawing.add(mark, each.text("name"), each.doubles("x"), each.doubles("y"), each.integer("style"));
        }
        return drawing;
    }
}
