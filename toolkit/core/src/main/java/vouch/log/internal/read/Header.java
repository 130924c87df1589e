package vouch.log.internal.read;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.log.internal.assemble.RawTable;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.cells.ColumnBuilder;

/**
 * The row that names the columns.
 *
 * @param row its number in the file
 */
record Header(int row, List<String> cells) {
    /** How many rows that are not blank may precede it. */
    static final int SEARCHED = 50;

    /**
     * The header among the first rows: the one asked for, or else the first that names the action's column and another.
     */
    static Optional<Header> among(List<Header> rows, ReadOptions options) {
        int asked = options.dialect().headerRow;
        List<String> given = options.dialect().header;
        if (!given.isEmpty()) {
            return first(rows, asked)
                    .filter(first -> first.cells.size() == given.size())
                    .map(first -> new Header(
                            asked > 0 || keys(first.cells).equals(keys(given)) ? first.row : first.row - 1, given));
        }
        return rows.stream()
                .filter(each -> asked > 0 ? each.row == asked : each.isRecognised(options))
                .findFirst();
    }

    private boolean isRecognised(ReadOptions options) {
        List<String> anchors = options.anchors();
        boolean anchored =
                cells.stream().map(Cells::withoutCategoryMark).map(Cells::key).anyMatch(anchors::contains);
        return options.dialect().verbatim ? anchored || (anchors.isEmpty() && filled() > 1) : anchored && filled() > 1;
    }

    private static Optional<Header> first(List<Header> rows, int asked) {
        return rows.stream().filter(each -> asked == 0 || each.row == asked).findFirst();
    }

    private static List<String> keys(List<String> names) {
        return names.stream().map(Cells::key).toList();
    }

    int filled() {
        return (int) cells.stream().filter(cell -> !Cells.trim(cell).isEmpty()).count();
    }

    /**
     * Declares the columns, after saying what is skipped above them. Rows that look like data are not skipped unasked.
     */
    List<ColumnBuilder> declare(List<Header> rows, ReadOptions options, Collector collector) {
        List<Header> above = rows.stream().filter(each -> each.row < row).toList();
        for (Header other : above) {
            if (options.dialect().headerRow == 0 && other.filled() >= filled()) {
                throw collector.error(
                        other.row,
                        null,
                        "this row is as full as the header, yet stands above it. Move it below row " + row
                                + " or, if it is a title, skip it with headerRow(" + row + "), or --header-row.");
            }
        }
        if (!above.isEmpty()) {
            collector.note("Row " + row + " is taken as the header, and " + Text.count(above.size(), "row")
                    + " above it skipped, from "
                    + Text.quote(String.join(" ", above.get(0).cells).strip())
                    + ". To change that, use headerRow(...), or --header-row.");
        }
        return IntStream.range(0, cells.size())
                .mapToObj(i -> collector.declare(
                        Cells.trim(cells.get(i)).isEmpty() ? RawTable.UNNAMED + (i + 1) + ")" : cells.get(i), row))
                .toList();
    }

    /** The error when there is no header. It lists the names in the row that looks most like one. */
    static InvalidLogException notFound(String source, List<Header> rows, ReadOptions options) {
        int asked = options.dialect().headerRow;
        if (rows.isEmpty()) {
            return RawTable.empty(source);
        }
        List<String> given = options.dialect().header;
        Optional<Header> first = first(rows, asked);
        if (!given.isEmpty() && first.isPresent()) {
            int fields = rows.stream()
                    .filter(each -> each.row == first.get().row)
                    .mapToInt(each -> each.cells.size())
                    .max()
                    .orElse(0);
            return new InvalidLogException(
                    source,
                    first.get().row,
                    null,
                    "the row has " + Text.count(fields, "field") + ", but the given header has " + given.size()
                            + ". Give each column a name in header(...), or --header.");
        }
        if (asked > 0) {
            return new InvalidLogException(
                    source,
                    asked,
                    null,
                    "this row was named as the header, but it is blank or not there. Count the rows from 1.");
        }
        Header likeliest = rows.stream()
                .min(Comparator.comparing((Header each) -> each.filled() < 2)
                        .thenComparingInt(Header::row)
                        .thenComparingInt(each -> -each.filled()))
                .orElseThrow();
        if (options.dialect().verbatim && !options.anchors().isEmpty()) {
            return RawTable.missing(
                    source,
                    options.anchors().get(0),
                    "The policy reads it: add it, or correct its name.",
                    likeliest.cells);
        }
        if (likeliest.filled() < 2) {
            return new InvalidLogException(
                    source,
                    likeliest.row,
                    null,
                    "there is only one column, " + Text.quote(String.join("", likeliest.cells))
                            + ". A log needs at least an action and a reward. If they are there, name what parts "
                            + "them with separator(...), or --separator.");
        }
        return RawTable.missing(
                source,
                options.anchors().get(0),
                likeliest.cells.stream().anyMatch(Cells::isNumber)
                        ? "If the file has no header, name its columns with header(...), or --header. "
                                + "Otherwise say which holds the action with action(...), or --column action=NAME."
                        : "Say which column holds the action with action(...), or --column action=NAME.",
                likeliest.cells);
    }
}
