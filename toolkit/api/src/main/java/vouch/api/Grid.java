package vouch.api;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import vouch.internal.Text;

/** A small table of text and numbers, in which an empty {@link OptionalDouble} is a missing number. */
final class Grid {
    private final List<String> header;
    private final List<List<Object>> rows = new ArrayList<>();

    Grid(List<String> header) {
        this.header = header;
    }

    Grid(String... header) {
        this(List.of(header));
    }

    /** Adds a row of strings, integers, doubles or optional doubles. A column keeps to one kind. */
    Grid add(Object... cells) {
        rows.add(Stream.of(cells)
                .map(cell -> cell instanceof Double number ? OptionalDouble.of(number) : cell)
                .toList());
        return this;
    }

    List<String> header() {
        return header;
    }

    boolean isNumeric(int column) {
        return !rows.isEmpty() && !(rows.get(0).get(column) instanceof String);
    }

    List<List<String>> cells() {
        return rows.stream().map(row -> row.stream().map(Grid::format).toList()).toList();
    }

    private static String format(Object cell) {
        if (cell instanceof OptionalDouble number) {
            return number.isPresent() ? Text.number(number.getAsDouble()) : "-";
        }
        return printable(cell.toString());
    }

    /** Keeps a user's label from moving the cursor of a terminal. */
    static String printable(String text) {
        return text.replaceAll("\\p{Cc}", " ");
    }

    String toText() {
        List<List<String>> lines = new ArrayList<>(cells());
        lines.add(0, header.stream().map(Grid::printable).toList());
        int[] widths = IntStream.range(0, header.size())
                .map(c -> lines.stream()
                        .mapToInt(line -> line.get(c).length())
                        .max()
                        .orElse(0))
                .toArray();
        return lines.stream()
                .map(line -> IntStream.range(0, widths.length)
                        .mapToObj(c -> {
                            String gap = " ".repeat(widths[c] - line.get(c).length());
                            return isNumeric(c) ? gap + line.get(c) : line.get(c) + gap;
                        })
                        .collect(Collectors.joining("  "))
                        .stripTrailing())
                .collect(Collectors.joining("\n"));
    }

    Table toTable(String name) {
        Table table = Table.create(name);
        for (int c = 0; c < header.size(); c++) {
            int column = c;
            List<Object> values = rows.stream().map(row -> row.get(column)).toList();
            if (!isNumeric(c)) {
                table.addColumns(StringColumn.create(
                        header.get(c), values.stream().map(Object::toString).toList()));
            } else if (values.get(0) instanceof Integer) {
                table.addColumns(IntColumn.create(
                        header.get(c),
                        values.stream().mapToInt(Integer.class::cast).toArray()));
            } else {
                table.addColumns(DoubleColumn.create(
                        header.get(c),
                        values.stream()
                                .mapToDouble(cell -> ((OptionalDouble) cell).orElse(Double.NaN))
                                .toArray()));
            }
        }
        return table;
    }
}
