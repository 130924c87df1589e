package vouch.log.internal.cells;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.read.Collector;
import vouch.log.internal.read.Dialect;

/**
 * Decides how each column spells its numbers and dates, and remembers that from one pass over a source to the next. The
 * user's word comes first, then the column's own cells, then the other columns if they all agree.
 */
public final class CellFormats {
    private static final String MARK = "decimalMark(...), or --decimal-mark";
    private static final String ORDER = "dayFirst(...), or --day-first";

    public final Map<String, InvalidLogException> doubts = new HashMap<>();
    public boolean decimalComma;
    private ReadOptions options;
    private final Set<String> textual;
    private final Map<String, Boolean> learned = new HashMap<>();

    public CellFormats(ReadOptions options) {
        this.options = options;
        this.textual = new HashSet<>(options.textual());
    }

    /** What the user has said, and what the source's headings have. */
    public ReadOptions options() {
        return options;
    }

    public void declareCategory(String key) {
        textual.add(key);
        options = options.with(
                ReadOptions.Many.CATEGORIES,
                Stream.concat(options.list(ReadOptions.Many.CATEGORIES).stream(), Stream.of(key))
                        .toArray(String[]::new));
    }

    public ColumnBuilder builder(String name, String key) {
        Dialect dialect = options.dialect();
        ColumnBuilder column = new ColumnBuilder(name, dialect.verbatim || textual.contains(key));
        if (dialect.verbatim) {
            column.verbatim = true;
            return column;
        }
        column.marks = new Convention(dialect.decimalComma != null ? dialect.decimalComma : learned.get(key));
        column.order = new Convention(dialect.dayFirst != null ? dialect.dayFirst : learned.get(key));
        if (!dialect.missing.isEmpty()) {
            column.empty = column.empty.or(dialect.missing::contains);
            column.missingNumbers = dialect.missing.stream()
                    .map(Cells::number)
                    .filter(Objects::nonNull)
                    .mapToDouble(Double::doubleValue)
                    .toArray();
        }
        if (options.emptiesMarks(key)) {
            column.empty = column.empty.or(cell -> cell.length() < 5 && Cells.isMissingMark(cell));
        }
        return column;
    }

    /** Whether the pass stored every cell rightly. If not, the next one will know better. */
    public boolean settle(Map<String, ColumnBuilder> columns, boolean expectCommas, Collector collector) {
        List<ColumnBuilder> numbers = ofKind(columns, ColumnBuilder.Kind.NUMBERS);
        List<ColumnBuilder> times = ofKind(columns, ColumnBuilder.Kind.TIMES);
        Set<Boolean> marks = shown(numbers, column -> column.marks);
        Set<Boolean> orders = shown(times, column -> column.order);
        int before = textual.size() + learned.size();
        columns.forEach((key, column) -> {
            if (column.spellingLost()) {
                textual.add(key);
            }
        });
        numbers.forEach(column -> settleNumbers(column, marks, expectCommas, collector));
        times.forEach(column -> settleDates(column, orders, collector));
        decimalComma = marks.equals(Set.of(true));
        note(
                collector,
                numbers,
                column -> options.dialect().decimalComma == null
                        && Boolean.TRUE.equals(column.marks.settled())
                        && (column.marks.onlySecond != null || column.marks.doubtful != null),
                "The decimal mark is taken to be a comma in ",
                "To change that, use " + MARK + ".");
        note(
                collector,
                numbers,
                column -> column.grouped,
                "Thousands are taken to be grouped in ",
                "To change that, use " + MARK + ".");
        note(
                collector,
                numbers,
                column -> column.firstPercentage >= 0,
                "Percentages are read as shares of 1 in ",
                "To keep them as text, use categories(...), or --categories.");
        note(
                collector,
                times,
                column -> options.dialect().dayFirst == null
                        && column.order.doubtful != null
                        && Boolean.TRUE.equals(column.order.settled()),
                "Dates are taken to start with the day in ",
                "To change that, use " + ORDER + ".");
        note(
                collector,
                times,
                column -> options.dialect().dayFirst == null
                        && column.order.doubtful != null
                        && !Boolean.TRUE.equals(column.order.settled()),
                "Dates are taken to start with the month in ",
                "To change that, use " + ORDER + ".");
        return textual.size() + learned.size() == before;
    }

    private static List<ColumnBuilder> ofKind(Map<String, ColumnBuilder> columns, ColumnBuilder.Kind kind) {
        return columns.values().stream().filter(column -> column.kind == kind).toList();
    }

    private static Set<Boolean> shown(List<ColumnBuilder> columns, Function<ColumnBuilder, Convention> convention) {
        return columns.stream()
                .map(convention)
                .map(Convention::settled)
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
    }

    private static void note(
            Collector collector,
            List<ColumnBuilder> columns,
            Predicate<ColumnBuilder> applies,
            String what,
            String override) {
        List<String> names = columns.stream()
                .filter(applies)
                .map(column -> Text.quote(column.name))
                .toList();
        if (!names.isEmpty()) {
            collector.note(what + Text.list(names) + ". " + override);
        }
    }

    /** The convention of a column, given what the columns show between them. */
    private static @Nullable Boolean decided(Convention convention, Set<Boolean> shown) {
        Boolean own = convention.settled();
        return (own != null || shown.size() != 1) ? own : shown.iterator().next();
    }

    private void settleNumbers(ColumnBuilder column, Set<Boolean> shown, boolean expectCommas, Collector collector) {
        String otherwise =
                " If the column holds no numbers, name it in categories(...) or ignore(...), or --categories or "
                        + "--ignore.";
        Convention.Witness odd = column.marks.contradiction();
        if (odd != null) {
            throw collector
                    .place(odd.index())
                    .error(
                            0,
                            column.name,
                            "found " + Text.quote(odd.text()) + ", but the column's decimal mark is a "
                                    + (Boolean.TRUE.equals(column.marks.settled()) ? "comma" : "point")
                                    + ". Write all its numbers one way." + otherwise);
        }
        if (column.firstPercentage >= 0 && column.firstLarge >= 0) {
            throw collector
                    .place(column.firstLarge)
                    .error(
                            0,
                            column.name,
                            "this number has no percent sign, but that in row "
                                    + collector.place(column.firstPercentage).row(0)
                                    + " has one. Write all of them one way." + otherwise);
        }
        Convention.Witness doubtful = column.marks.doubtful;
        Boolean comma = decided(column.marks, shown);
        if (doubtful != null
                && comma == null
                && (doubtful.text().contains(",") || expectCommas || !shown.isEmpty() || column.grouped)) {
            throw collector
                    .place(doubtful.index())
                    .error(
                            0,
                            column.name,
                            "found " + Text.quote(doubtful.text()) + ", which is "
                                    + Text.exact(doubtful.readings().first()) + " with a decimal point and "
                                    + Text.exact(doubtful.readings().second())
                                    + " with a decimal comma, and nothing in the file shows which. Say so with " + MARK
                                    + "."
                                    + otherwise);
        }
        if (comma != null && column.marks.guessedAgainst(comma)) {
            learned.put(Cells.key(column.name), comma);
        }
    }

    /** Dates that cannot be read stay text, and raise their error only if the column is needed. */
    private void settleDates(ColumnBuilder column, Set<Boolean> shown, Collector collector) {
        String key = Cells.key(column.name);
        Convention.Witness odd = column.order.contradiction();
        Boolean dayFirst = decided(column.order, shown);
        Convention.Witness fault = (odd != null || dayFirst != null) ? odd : column.order.doubtful;
        if (fault != null) {
            textual.add(key);
            doubts.put(
                    key,
                    collector
                            .place(fault.index())
                            .error(
                                    0,
                                    column.name,
                                    "found " + Text.quote(fault.text())
                                            + (odd != null
                                                    ? ", but the column's dates start with the "
                                                            + (Boolean.TRUE.equals(dayFirst) ? "day" : "month")
                                                            + ". Write them all one way, best as 2024-03-31."
                                                    : ", which could start with the day or with the "
                                                            + "month, and nothing in "
                                                            + "the file shows which. Say so with "
                                                            + ORDER + ".")));
        } else if (dayFirst != null && column.order.guessedAgainst(dayFirst)) {
            learned.put(key, dayFirst);
        }
    }
}
