package vouch.log;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.internal.Limits;
import vouch.internal.Text;

/**
 * One pass over a source, which pours its cells in here. When a late cell shows that earlier ones were stored wrongly,
 * the source is read again with that knowledge, so no column is ever held both as text and as numbers.
 */
final class Collector {
    /** A source. */
    interface Pass {
        void fill(Collector collector) throws IOException;
    }

    /** Text, a convention and dates that turn out to be text each cost at most one more pass. */
    private static final int MOST_PASSES = 4;

    final String source;

    private final Spellings spellings;
    private final Map<String, ColumnBuilder> byKey = new LinkedHashMap<>();
    private final Map<String, ColumnBuilder> byName = new HashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<String> ignored;
    private int[] places = new int[16];
    private int rows;
    private boolean expectCommas;

    private Collector(String source, ReadOptions options, Spellings spellings) {
        this.source = source;

        this.spellings = spellings;
        this.ignored = Set.copyOf(options.list(ReadOptions.Many.IGNORED));
    }

    static Log read(String source, ReadOptions options, Pass pass) throws IOException {
        Spellings spellings = new Spellings(options);
        for (int attempt = 0; attempt < MOST_PASSES; attempt++) {
            Optional<RawTable> table = new Collector(source, options, spellings).collect(pass);
            if (table.isPresent()) {
                return LogAssembler.assemble(table.get(), options);
            }
        }
        throw new InvalidLogException(source, -1, null, "it changed while it was being read. Read a saved copy.");
    }

    boolean ignores(String name) {
        return !ignored.isEmpty() && ignored.contains(Cells.key(name));
    }

    /** Adds a column. {@code row} is where its name stands, or -1. */
    ColumnBuilder declare(String name, int row) {
        String key = Cells.key(name);
        ColumnBuilder column = spellings.builder(Cells.name(name), key);
        if (ignored.contains(key)) {
            column.kind = ColumnBuilder.Kind.DISCARDED;
        } else if (byKey.putIfAbsent(key, column) != null) {
            throw error(row, column.name, "two columns have this name, letter case aside. Rename or remove one.");
        }
        if (byKey.size() > Limits.COLUMNS) {
            throw Limits.tooWide(source, row);
        }
        return column;
    }

    /** The column that takes the latest row's cell of this name, for a source whose rows name their own cells. */
    ColumnBuilder cell(String name, int row) {
        ColumnBuilder column = byName.computeIfAbsent(
                name, unused -> Objects.requireNonNullElseGet(byKey.get(Cells.key(name)), () -> declare(name, row)));
        if (column.size() >= rows) {
            throw error(
                    row, column.name, "the row has two values of this name, letter case aside. Rename or remove one.");
        }
        column.padTo(rows - 1);
        return column;
    }

    /** Starts a row, which has this number in the source. */
    void row(int number) {
        if (rows == places.length) {
            places = Arrays.copyOf(places, rows + rows / 2);
        }
        places[rows++] = number;
    }

    int rows() {
        return rows;
    }

    int place(int index) {
        return places[index];
    }

    void note(String note) {
        notes.add(note);
    }

    void noteBlankRows(int count) {
        if (count > 0) {
            note("Skipped " + Text.count(count, "row") + " of empty fields.");
        }
    }

    /** Says whether the file's separator is one that goes with decimal commas. */
    void expectDecimalCommas(boolean likely) {
        expectCommas = likely;
    }

    InvalidLogException error(int row, @Nullable String column, String problem) {
        return new InvalidLogException(source, row, column, problem);
    }

    private Optional<RawTable> collect(Pass pass) throws IOException {
        pass.fill(this);
        if (rows == 0) {
            throw RawTable.empty(source);
        }
        byKey.values().forEach(column -> column.padTo(rows));
        if (!spellings.settle(byKey, expectCommas, this)) {
            return Optional.empty();
        }
        Places where = Places.of(source, Arrays.copyOf(places, rows));
        Map<String, Column> columns = new LinkedHashMap<>();
        byKey.forEach((key, builder) -> columns.put(key, inspected(builder.build(), where)));
        return Optional.of(
                new RawTable(source, columns, where, List.copyOf(notes), spellings.doubts, spellings.decimalComma));
    }

    /**
     * Refuses the zero bytes that a crash leaves, and tells of cells that run over several lines, as a stray quote
     * makes them.
     */
    private Column inspected(Column column, Places where) {
        for (int code = 0; code < column.levels().size(); code++) {
            String level = column.levels().get(code);
            if (level.indexOf(0) >= 0 || level.indexOf('\n') >= 0 || level.indexOf('\r') >= 0) {
                int row = column.firstRowOf(code);
                if (level.indexOf(0) >= 0) {
                    throw where.error(
                            row, column.name(), "the cell holds a zero byte, so the file is damaged. Export it again.");
                }
                note("Column " + Text.quote(column.name()) + " has cells that run over several lines, as in row "
                        + where.row(row) + ". If those lines were meant as rows, remove the stray quotes.");
                break;
            }
        }
        return column;
    }
}
