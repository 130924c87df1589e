package vouch.api.internal.display;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Shape;
import java.awt.font.FontRenderContext;
import java.awt.font.TextLayout;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.knowm.xchart.AnnotationText;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.XYStyler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** The one look of every chart. Series differ in marker or dash as well as in colour. */
final class Theme {
    static final int HEIGHT = 400;

    private static final int WIDTH = 720;

    /** Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness, without its yellow. */
    private static final int[] PALETTE = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000};

    static final int COLOURS = PALETTE.length;

    private static final int BAND_OPACITY = 45;

    private static final List<Marker> MARKERS = List.of(
            SeriesMarkers.CIRCLE,
            SeriesMarkers.SQUARE,
            SeriesMarkers.DIAMOND,
            SeriesMarkers.TRIANGLE_UP,
            SeriesMarkers.TRIANGLE_DOWN);

    private Theme() {}

    static RoundTickChart chart(String title, String xLabel, String yLabel, int height) {
        RoundTickChart chart = new RoundTickChart(WIDTH, height);
        chart.setTitle(fitted(title, 70));
        chart.setXAxisTitle(fitted(xLabel, 70));
        chart.setYAxisTitle(yLabel);
        Font plain = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
        XYStyler style = chart.getStyler();
        style.setChartBackgroundColor(Color.WHITE);
        style.setPlotBackgroundColor(Color.WHITE);
        style.setChartFontColor(new Color(0x222222));
        style.setChartTitleFont(new Font(Font.SANS_SERIF, Font.BOLD, 14));
        style.setAxisTitleFont(plain);
        style.setAxisTickLabelsFont(plain);
        style.setLegendFont(plain);
        style.setLegendPosition(Styler.LegendPosition.OutsideE);
        style.setLegendBorderColor(Color.WHITE);
        style.setPlotBorderColor(new Color(0xBBBBBB));
        style.setPlotGridLinesColor(new Color(0xE8E8E8));
        style.setPlotGridLinesStroke(new BasicStroke(1));
        style.setAxisTicksLineVisible(false);
        style.setAxisTicksMarksVisible(false);
        style.setPlotTicksMarksVisible(false);
        style.setPlotContentSize(0.9);
        style.setMarkerSize(9);
        style.setXAxisTickMarkSpacingHint(90);
        style.setLocale(Locale.ROOT);
        style.setxAxisTickLabelsFormattingFunction(Theme::tick);
        style.setyAxisTickLabelsFormattingFunction(Theme::tick);
        return chart;
    }

    /** Enough digits to tell close ticks apart, and none of the rounding error in their positions. */
    static String tick(double value) {
        double rounded = Math.abs(value) < 1e-14
                ? 0
                : new BigDecimal(value).round(new MathContext(9)).doubleValue();
        double size = Math.abs(rounded);
        return size != 0 && (size < 1e-5 || size >= 1e9)
                ? Double.toString(rounded)
                : BigDecimal.valueOf(rounded).stripTrailingZeros().toPlainString();
    }

    /** Puts one axis on a log scale, if its values span enough for that to help. Call it after adding the series. */
    static void logarithmic(XYChart chart, boolean horizontal) {
        XYStyler style = chart.getStyler();
        var extent = chart.getSeriesMap().values().stream()
                .flatMapToDouble(series -> DoubleStream.of(horizontal ? series.getXData() : series.getYData()))
                .summaryStatistics();
        if (extent.getCount() == 0 || extent.getMin() <= 0 || extent.getMax() < 8 * extent.getMin()) {
            return;
        }
        // XChart's own labels are left invisible, and keep room for the widest of those that replace them.
        Color invisible = new Color(255, 255, 255, 0);
        String widest = DoubleStream.of(RoundTickChart.ticks(extent.getMin(), extent.getMax()))
                .mapToObj(Theme::tick)
                .max(Comparator.comparingInt(String::length))
                .orElse("1");
        String pattern = "'" + "0".repeat(Math.max(0, widest.length() - 4)) + "'0E0";
        if (horizontal) {
            style.setXAxisLogarithmic(true).setXAxisTickLabelsColor(invisible);
            style.setxAxisTickLabelsFormattingFunction(null);
            style.setXAxisMin(extent.getMin()).setXAxisMax(extent.getMax());
        } else {
            style.setYAxisLogarithmic(true).setYAxisTickLabelsColor(invisible);
            style.setYAxisDecimalPattern(pattern);
            style.setyAxisTickLabelsFormattingFunction(null);
            style.setYAxisMin(extent.getMin()).setYAxisMax(extent.getMax());
        }
    }

    /** The shapes of some letters, which look the same in every viewer and need no font there. */
    static Shape outline(String text, Font font) {
        return new TextLayout(text, font, new FontRenderContext(null, true, false)).getOutline(null);
    }

    static String fitted(String text, int length) {
        return Grid.printable(text.length() > length ? text.substring(0, length - 3) + "..." : text);
    }

    /** A line without markers. */
    static XYSeries line(XYChart chart, String name, double[] x, double[] y, int style) {
        XYSeries series = add(chart, name, x, y, new Color(PALETTE[style % PALETTE.length]));
        series.setLineStyle(style % 2 == 0 ? SeriesLines.SOLID : dashed());
        return series;
    }

    /** Markers joined by a line. */
    static XYSeries curve(XYChart chart, String name, double[] x, double[] y, int style) {
        XYSeries series = line(chart, name, x, y, style);
        series.setMarker(MARKERS.get(style % MARKERS.size()));
        series.setLineStyle(SeriesLines.SOLID);
        return series;
    }

    /** Markers alone. */
    static void points(XYChart chart, String name, double[] x, double[] y, int style) {
        curve(chart, name, x, y, style).setLineStyle(SeriesLines.NONE);
    }

    /** The line of an interval, which the legend leaves out. */
    static XYSeries whisker(XYChart chart, double[] x, double[] y, int style) {
        XYSeries series = line(chart, "interval " + chart.getSeriesMap().size(), x, y, style);
        series.setLineStyle(SeriesLines.SOLID);
        series.setShowInLegend(false);
        return series;
    }

    /** A see-through area, which the legend leaves out. */
    static void band(XYChart chart, double[] x, double[] y, int style) {
        XYSeries series = whisker(chart, x, y, style);
        series.setXYSeriesRenderStyle(XYSeries.XYSeriesRenderStyle.PolygonArea);
        series.setFillColor(new Color(BAND_OPACITY << 24 | PALETTE[style % COLOURS], true));
        series.setLineStyle(SeriesLines.NONE);
    }

    /** A grey dashed line to compare against. */
    static void reference(XYChart chart, String name, double[] x, double[] y) {
        add(chart, name, x, y, new Color(0x555555)).setLineStyle(dashed());
    }

    /** A heavy line that must not be crossed. */
    static void limit(XYChart chart, String name, double[] x, double[] y) {
        boolean first = !chart.getSeriesMap().containsKey(name);
        add(chart, name, x, y, new Color(0xB00020))
                .setLineStyle(new BasicStroke(3.5f))
                .setShowInLegend(first);
    }

    /** Text at a point, which turns the chart into a diagram. */
    static void label(XYChart chart, String text, double x, double y) {
        XYStyler style = chart.getStyler();
        style.setAnnotationTextFont(style.getLegendFont());
        style.setLegendVisible(false).setPlotBorderVisible(false);
        style.setAxisTicksVisible(false).setAxisTitlesVisible(false).setPlotGridLinesVisible(false);
        chart.addAnnotation(new AnnotationText(Grid.printable(text), x, y, false));
    }

    private static XYSeries add(XYChart chart, String name, double[] x, double[] y, Color colour) {
        String unique = fitted(name, 34);
        while (unique.isEmpty() || chart.getSeriesMap().containsKey(unique)) {
            unique += " ";
        }
        XYSeries series = chart.addSeries(unique, x, y);
        series.setLineColor(colour);
        series.setMarkerColor(colour);
        series.setMarker(SeriesMarkers.NONE);
        return series;
    }

    private static BasicStroke dashed() {
        return new BasicStroke(1.8f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {6, 4}, 0);
    }
}
