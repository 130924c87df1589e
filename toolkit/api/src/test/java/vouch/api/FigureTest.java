package vouch.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.knowm.xchart.BitmapEncoder;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import vouch.core.internal.store.Stored;

class FigureTest {
    @Test
    void dotsStandAtEachLabelsMeanWithTheFirstLabelOnTop() {
        Table data = Table.create(
                StringColumn.create("method", "b", "a", "b", "a"),
                StringColumn.create("task", "one", "one", "one", "two"),
                DoubleColumn.create("score", 1.0, 5.0, 3.0, 7.0));
        Stored chart = Figure.of("", "", "")
                .dots(data, "method", "task", "score")
                .drawing()
                .stored();

        assertThat(chart.texts("rows")).containsExactly("b", "a");
        assertThat(chart.children("series"))
                .extracting(each -> each.text("name"))
                .containsExactly("one", "two");
        assertThat(chart.children("series").get(0).doubles("x")).containsExactly(5, 2);
        assertThat(chart.children("series").get(0).doubles("y")).containsExactly(1, 2);
        assertThat(chart.children("series").get(1).doubles("y")).containsExactly(1);
    }

    @Test
    void oneOrTwoValuesAcrossGetRoundTicks() {
        for (double other : new double[] {234.612083, 223.16528}) {
            var chart = Figure.of("", "", "")
                    .points("one", new double[] {234.612083, other}, new double[] {1, 2})
                    .plot();
            List<Double> ticks = new ArrayList<>();
            chart.getStyler().setxAxisTickLabelsFormattingFunction(tick -> ticks.add(tick) ? tick.toString() : "");
            BitmapEncoder.getBufferedImage(chart);
            // The axis's ends are formatted too, to measure a label.
            ticks.removeAll(
                    List.of(chart.getStyler().getXAxisMin(), chart.getStyler().getXAxisMax()));

            assertThat(ticks)
                    .hasSizeGreaterThan(2)
                    .allSatisfy(tick -> assertThat(tick).isEqualTo(Math.rint(10 * tick) / 10));
        }
    }

    @Test
    void dotsWithMarginsHaveWhiskersAndDoNotOverlap() {
        Table data = Table.create(
                StringColumn.create("method", "a", "a"),
                StringColumn.create("task", "one", "two"),
                DoubleColumn.create("score", 1.0, 5.0),
                DoubleColumn.create("margin", 0.5, 2.0));
        var series = Figure.of("", "", "")
                .dots(data, "method", "task", "score", "margin")
                .drawing()
                .stored()
                .children("series");
        assertThat(series).extracting(Stored::kind).containsExactly("whisker", "points", "whisker", "points");
        assertThat(series.get(2).doubles("x")).containsExactly(3, 7);
        assertThat(series.get(2).doubles("y")).containsOnly(series.get(3).doubles("y")[0]);
        assertThat(series.get(1).doubles("y")[0]).isGreaterThan(series.get(3).doubles("y")[0]);
    }

    @Test
    void aMapPutsEachRowInItsBand() {
        Table data = Table.create(
                "map",
                DoubleColumn.create("x", 1, 2, 3),
                DoubleColumn.create("y", 4, 5, 6),
                DoubleColumn.create("height", 0, 10, 9));
        var series = Figure.of("map", "x", "y")
                .bands(data, "x", "y", "height")
                .plot()
                .getSeriesMap()
                .values();
        assertThat(series).extracting(each -> each.getXData()).containsExactly(new double[] {1}, new double[] {2, 3});
    }
}
