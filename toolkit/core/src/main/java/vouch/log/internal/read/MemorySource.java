package vouch.log.internal.read;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import tech.tablesaw.api.BooleanColumn;
import tech.tablesaw.api.LongColumn;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.log.Column;
import vouch.log.LogReader;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.cells.ColumnBuilder;

/** Reads tables and arrays that are in memory already. Their rows are numbered from 0. */
public record MemorySource(String name, List<Column> columns) implements LogReader.Source {
    public static MemorySource of(Table table) {
        String name = table.name() == null || table.name().isBlank() ? "table" : table.name();
        return new MemorySource(
                name, table.columns().stream().map(MemorySource::convert).toList());
    }

    public static MemorySource of(Map<String, ?> arrays) {
        List<Column> columns = new ArrayList<>();
        // Sorted, because the order of Map.of changes from run to run.
        new TreeMap<String, Object>(arrays).forEach((name, array) -> columns.addAll(convert(name, array)));
        return new MemorySource("arrays", columns);
    }

    @Override
    public <T> T read(ReadOptions options, Collector.Use<T> use) throws IOException {
        return use.read(name, options, collector -> {
            int rows = columns.isEmpty() ? 0 : columns.get(0).size();
            collector.rows(0, rows);
            for (Column column : columns) {
                if (column.size() != rows) {
                    throw new InvalidLogException(
                            name,
                            -1,
                            column.name(),
                            "it has " + Text.count(column.size(), "value") + " where the first column has " + rows
                                    + ". Give every column one value a decision.");
                }
                collector.declare(column.name(), -1).addAll(column);
            }
        });
    }

    private static Column convert(tech.tablesaw.columns.Column<?> column) {
        String name = column.name().strip();
        if (column instanceof LongColumn longs) {
            return longs(name, longs.size(), row -> longs.isMissing(row) ? "" : Long.toString(longs.getLong(row)));
        }
        if (column instanceof NumericColumn<?> numbers) {
            return numbers(name, numbers.size(), row -> numbers.isMissing(row) ? Double.NaN : numbers.getDouble(row));
        }
        if (column instanceof BooleanColumn flags) {
            return numbers(name, flags.size(), row -> flags.isMissing(row) ? Double.NaN : flags.getByte(row));
        }
        return text(name, column.size(), row -> column.isMissing(row) ? "" : column.getUnformattedString(row));
    }

    private static List<Column> convert(String name, Object array) {
        if (array instanceof double[][] matrix) {
            int width = matrix.length == 0 ? 0 : matrix[0].length;
            for (int row = 0; row < matrix.length; row++) {
                if (matrix[row].length != width) {
                    throw new InvalidLogException(
                            "arrays",
                            row,
                            name,
                            "it has " + Text.count(matrix[row].length, "value") + " where row 0 has " + width
                                    + ". Give all rows the same length.");
                }
            }
            return IntStream.range(0, width)
                    .mapToObj(k -> numbers(name + "_" + k, matrix.length, row -> matrix[row][k]))
                    .toList();
        }
        if (array instanceof double[] values) {
            return List.of(numbers(name, values.length, row -> values[row]));
        }
        if (array instanceof int[] values) {
            return List.of(numbers(name, values.length, row -> values[row]));
        }
        if (array instanceof long[] values) {
            return List.of(longs(name, values.length, row -> Long.toString(values[row])));
        }
        if (array instanceof boolean[] values) {
            return List.of(numbers(name, values.length, row -> values[row] ? 1 : 0));
        }
        if (array instanceof String[] values) {
            return List.of(text(name, values.length, row -> Objects.requireNonNullElse(values[row], "")));
        }
        throw new InvalidLogException(
                "arrays",
                -1,
                name,
                "this is not an array that Vouch reads. Use double[], int[], long[], boolean[], String[] or "
                        + "double[][].");
    }

    /** Long integers stay text if a double would round them, which would merge distinct ids. */
    private static Column longs(String name, int size, IntFunction<String> cell) {
        Column text = text(name, size, cell);
        return IntStream.range(0, size).anyMatch(row -> Math.abs(text.number(row)) >= 1e15) ? text : text.asNumbers();
    }

    private static Column numbers(String name, int size, IntToDoubleFunction cell) {
        return Column.ofNumbers(name, IntStream.range(0, size).mapToDouble(cell).toArray());
    }

    private static Column text(String name, int size, IntFunction<String> cell) {
        ColumnBuilder builder = new ColumnBuilder(name, true);
        IntStream.range(0, size).forEach(row -> builder.add(cell.apply(row)));
        return builder.build();
    }
}
