package vouch.log.internal.read;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.core.internal.Limits;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.internal.assemble.LogAssembler;
import vouch.log.internal.assemble.RawTable;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.cells.CellFormats;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.cells.ColumnBuilder;
import vouch.log.internal.stream.Chunk;
import vouch.log.internal.stream.Spool;
import vouch.log.internal.table.FileOffsets;
import vouch.log.internal.table.SourceRows;

/**
 * One pass over a source, which pours its cells in here. When a late cell shows that earlier ones were stored wrongly,
 * the source is read again with that knowledge, so no column is ever held both as text and as numbers. Given a spool,
 * it moves the cells there chunk by chunk, and keeps only what it has learned about their spelling.
 */
public final class Collector {
    /** A source. */
    public interface Pass {
        void fill(Collector collector) throws IOException;
    }

    /** What is made of a source. */
    public interface Use<T> {
        T read(String source, ReadOptions options, Pass pass) throws IOException;
    }

    /** Text, a convention and dates that turn out to be text each cost at most one more pass. */
    public static final int MOST_PASSES = 4;

    private final String source;

    /** The file that is being read, which is the source unless that has several. */
    String file;

    private final CellFormats spellings;
    private final Map<String, ColumnBuilder> byKey = new LinkedHashMap<>();
    private final Map<String, ColumnBuilder> byName = new HashMap<>();
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<String> lists = new HashSet<>();
    private final Set<String> listStarts = new HashSet<>();
    private final Set<String> ignored;
    private final Set<String> withLongCells = new HashSet<>();
    private final ReadOptions options;
    private final @Nullable Spool spool;

    /** For each chunk in the spool, how many rows came before it. */
    private final NavigableMap<Integer, Integer> chunksByStart = new TreeMap<>();

    private final Map<String, Integer> offsets = new HashMap<>();

    /** The keys in the header of the current file, and of the first file that had one. */
    private final Set<String> headed = new LinkedHashSet<>();

    private Set<String> firstHeaded = Set.of();
    private String firstFile = "";

    /** The cells that all rows of the current file share. */
    private Map<String, String> shared = Map.of();

    private int rowsBefore;
    private int offset;
    private int lastPlace;
    private int[] places = new int[16];
    private int rows;
    private int moved;
    private int expected;
    private @Nullable Boolean expectCommas;

    public Collector(String source, ReadOptions options, CellFormats spellings, @Nullable Spool spool) {
        this.source = source;
        this.file = source;
        this.options = options;
        this.spool = spool;
        this.spellings = spellings;
        this.ignored = Set.copyOf(options.list(ReadOptions.Many.IGNORED));
    }

    public static Log read(String source, ReadOptions options, Pass pass) throws IOException {
        CellFormats spellings = new CellFormats(options);
        return LogAssembler.assemble(table(source, options, spellings, pass), spellings.options());
    }

    /** The columns of a source, without their meanings. */
    public static RawTable table(String source, ReadOptions options, Pass pass) throws IOException {
        return table(source, options, new CellFormats(options), pass);
    }

    private static RawTable table(String source, ReadOptions options, CellFormats spellings, Pass pass)
            throws IOException {
        for (int attempt = 0; attempt < MOST_PASSES; attempt++) {
            Optional<RawTable> table = new Collector(source, options, spellings, null).collect(pass);
            if (table.isPresent()) {
                return table.get();
            }
        }
        throw changed(source);
    }

    /** Takes some columns of a table that was read as text, as if they stood in its file. */
    public void copy(RawTable text, Predicate<String> keys) {
        expectCommas = text.decimalComma();
        offsets.putAll(text.places().offsets().byFile());
        int count = text.places().rows().size();
        IntStream.range(0, count).forEach(row -> row(text.places().position(row)));
        text.columns().forEach((key, column) -> {
            if (keys.test(key)) {
                ColumnBuilder typed = declare(column.name(), -1);
                IntStream.range(0, count).forEach(row -> typed.add(column.text(row)));
            }
        });
    }

    public static InvalidLogException changed(String source) {
        return new InvalidLogException(source, -1, null, "it changed while it was being read. Read a saved copy.");
    }

    boolean isStreaming() {
        return spool != null;
    }

    boolean ignores(String name) {
        return !ignored.isEmpty() && ignored.contains(Cells.key(name));
    }

    /** Reads one of several files, whose rows all have these further cells unless it has such columns itself. */
    void part(String name, Map<String, String> cells, Pass pass) throws IOException {
        rowsBefore = rows;
        file = name;
        shared = cells;
        offset = lastPlace;
        offsets.put(name, offset);
        headed.clear();
        pass.fill(this);
        if (rows == rowsBefore) {
            offsets.remove(name);
        }
        if (firstHeaded.isEmpty()) {
            firstHeaded = new LinkedHashSet<>(headed);
            firstFile = name;
        }
        for (String key : byKey.keySet()) {
            if (!headed.isEmpty() && headed.contains(key) != firstHeaded.contains(key)) {
                throw error(
                        -1,
                        Objects.requireNonNull(byKey.get(key)).name,
                        (headed.contains(key)
                                        ? "this file has the column, but " + firstFile + " lacks it"
                                        : "this file lacks the column, but " + firstFile + " has it")
                                + ". Give all the files the same columns, or leave it out with "
                                + "ignore(...), or --ignore.");
            }
        }
    }

    /** The column of a heading. {@code row} is where the heading stands, or -1. */
    ColumnBuilder declare(String heading, int row) {
        ColumnBuilder column = column(heading, row);
        if (!ignores(column.name) && !headed.add(Cells.key(column.name))) {
            throw error(
                    row, Cells.name(heading), "two columns have this name, letter case aside. Rename or remove one.");
        }
        column.padTo(rowsBefore);
        return column;
    }

    /** The column of an entry of a list, which its source must pad. */
    ColumnBuilder entry(String list, int index) {
        list(list);
        String name = list + "_" + index;
        if (headed.contains(Cells.key(name))) {
            throw error(-1, name, "two columns have this name, letter case aside. Rename or remove one.");
        }
        return column(name, -1);
    }

    private ColumnBuilder column(String heading, int row) {
        String name = Cells.withoutCategoryMark(heading);
        String key = Cells.key(name);
        if (!name.equals(heading) && !ignored.contains(key)) {
            spellings.declareCategory(key);
        }
        ColumnBuilder known = byKey.get(key);
        if (known != null) {
            return known;
        }
        ColumnBuilder column = spellings.builder(Cells.name(name), key);
        column.startAfter(moved);
        if (ignored.contains(key)) {
            column.kind = ColumnBuilder.Kind.DISCARDED;
        } else {
            byKey.put(key, column);
        }
        if (byKey.size() > Limits.COLUMNS) {
            throw Limits.tooWide(file, row);
        }
        return column;
    }

    /** The column that takes the latest row's cell of this name, for a source whose rows name their own cells. */
    ColumnBuilder cell(String name, int row) {
        ColumnBuilder column = byName.computeIfAbsent(name, unused -> column(name, row));
        if (column.size() >= rows) {
            throw error(
                    row, column.name, "the row has two values of this name, letter case aside. Rename or remove one.");
        }
        column.padTo(rows - 1);
        return column;
    }

    /** Records that the columns name_0, name_1 and so on come from a list. */
    void list(String name) {
        if (lists.add(name)) {
            listStarts.add(Cells.key(name + "_0"));
        }
    }

    /** Starts a row, which has this number in the source. */
    void row(int number) {
        rows(number, 1);
    }

    /** Says about how many rows the present file has, which spares some copying. */
    void expectRows(int count) {
        expected = isStreaming() ? 0 : rowsBefore + count;
        byKey.values().forEach(column -> column.expected = expected);
    }

    /** Starts rows with consecutive numbers. All earlier rows must be complete. */
    void rows(long number, int count) {
        long first = offset + number;
        if (number < 0 || first + count > Integer.MAX_VALUE) {
            throw Limits.tooLong(source);
        }
        if (spool != null && rows - moved >= options.rowsAtOnce(byKey.size())) {
            moveTo(spool);
        }
        int held = rows - moved;
        if (held + count > places.length) {
            places = Arrays.copyOf(places, Math.max(held + count, Math.max(held + held / 2, (int)
                    Math.min(expected, 32L * held))));
        }
        for (int i = 0; i < count; i++) {
            places[held + i] = (int) first + i;
        }
        shared.forEach((name, cell) -> {
            if (!headed.contains(Cells.key(name)) && !ignores(name)) {
                ColumnBuilder column = column(name, -1);
                column.padTo(rows);
                IntStream.range(0, count).forEach(i -> column.add(cell));
            }
        });
        rows += count;
        lastPlace = count == 0 ? lastPlace : (int) first + count - 1;
    }

    int rows() {
        return rows;
    }

    /** The place of a row that was collected. */
    public SourceRows place(int index) {
        return placesOf(position(index));
    }

    private SourceRows placesOf(int... positions) {
        return new FileOffsets(offsets).places(source, positions);
    }

    private int position(int index) {
        if (spool == null || index >= moved) {
            return places[index - moved];
        }
        Map.Entry<Integer, Integer> chunk = Objects.requireNonNull(chunksByStart.floorEntry(index));
        return Chunk.unpacked(spool.get(chunk.getValue())).places()[index - chunk.getKey()];
    }

    private void moveTo(Spool chunks) {
        int first = moved;
        Chunk all = taken();
        int parts = Math.max(1, all.size() / options.rowsAtOnce(byKey.size()));
        for (long part = 0; part < parts; part++) {
            int from = (int) (part * all.size() / parts);
            chunksByStart.put(
                    first + from,
                    chunks.add(all.slice(from, (int) ((part + 1) * all.size() / parts))
                            .packed()));
        }
    }

    /** Takes out the rows that it holds. */
    Chunk taken() {
        int[] own = Arrays.copyOf(places, rows - moved);
        Map<String, Column> columns = new LinkedHashMap<>();
        byKey.forEach((key, builder) -> {
            builder.padTo(rows);
            // A column whose spelling is lost sends the source round again.
            if (builder.kind != ColumnBuilder.Kind.DISCARDED) {
                columns.put(key, inspected(builder.build(), own));
            }
        });
        moved = rows;
        return new Chunk(columns, own);
    }

    public void note(String note) {
        notes.add(note);
    }

    void noteBlankRows(int count) {
        if (count > 0) {
            note("Skipped " + Text.count(count, "row") + " of empty fields.");
        }
    }

    /** Says whether the file's separator is one that goes with decimal commas. */
    void expectDecimalCommas(boolean likely) {
        if (expectCommas != null && expectCommas != likely && options.dialect().decimalComma == null) {
            throw error(
                    -1,
                    null,
                    "only some of the files have semicolons, so 1.234 may mean different things in them. "
                            + "Save them all one way, or give their decimal mark with decimalMark(...), or "
                            + "--decimal-mark.");
        }
        expectCommas = likely;
    }

    /** An error in the file that is being read. */
    InvalidLogException error(int row, @Nullable String column, String problem) {
        return new InvalidLogException(file, row, column, problem);
    }

    /** The table, which has no rows if they went to the spool; empty if the source must be read again. */
    public Optional<RawTable> collect(Pass pass) throws IOException {
        pass.fill(this);
        if (rows == 0) {
            throw RawTable.empty(source);
        }
        byKey.values().forEach(column -> column.padTo(rows));
        if (!spellings.settle(byKey, Boolean.TRUE.equals(expectCommas), this)) {
            return Optional.empty();
        }
        if (spool != null && rows > moved) {
            moveTo(spool);
        }
        Chunk all = taken();
        return Optional.of(new RawTable(
                source,
                all.columns(),
                placesOf(all.places()),
                List.copyOf(notes),
                spellings.doubts,
                options.dialect().verbatim ? Boolean.TRUE.equals(expectCommas) : spellings.decimalComma,
                listStarts));
    }

    /**
     * Refuses the zero bytes that a crash leaves, and tells of cells that run over several lines, as a stray quote
     * makes them.
     */
    private Column inspected(Column column, int[] where) {
        for (int code = 0; code < column.levels().size(); code++) {
            String level = column.levels().get(code);
            if (level.indexOf(0) >= 0 || level.indexOf('\n') >= 0 || level.indexOf('\r') >= 0) {
                int row = column.firstRowOf(code);
                if (level.indexOf(0) >= 0) {
                    throw placesOf(where[row])
                            .error(
                                    0,
                                    column.name(),
                                    "the cell holds a zero byte, so the file is damaged. Export it again.");
                }
                if (withLongCells.add(column.name())) {
                    note("Column " + Text.quote(column.name()) + " has cells that run over several lines, as in row "
                            + placesOf(where[row]).row(0)
                            + ". If those lines were meant as rows, remove the stray quotes.");
                }
                break;
            }
        }
        return column;
    }
}
