package vouch.log.internal.read;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.internal.Limits;
import vouch.log.LargeLog;
import vouch.log.LogReader;
import vouch.log.internal.assemble.RawTable;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.cells.CellFormats;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.cells.ColumnBuilder;
import vouch.log.internal.stream.Blocks;
import vouch.log.internal.stream.Streaming;
import vouch.log.internal.table.SourceRows;

/** Reads rows that lie on other machines, and leaves them there. They are numbered from 0, like a table's. */
public record RemoteSource(RemoteRows rows) implements LogReader.Source {
    /** From here on a double would round whole numbers, and merge distinct ids. */
    private static final double INEXACT = 1e15;

    @Override
    public <T> T read(ReadOptions options, Collector.Use<T> use) {
        throw new InvalidLogException(
                rows.name(),
                -1,
                null,
                "its rows lie on a cluster, and are not collected. Use stream() in place of load().");
    }

    @Override
    public LargeLog stream(ReadOptions options) {
        String source = rows.name();
        List<String> all = rows.columns();
        List<Integer> wanted = IntStream.range(0, all.size())
                .filter(i -> !options.list(ReadOptions.Many.IGNORED).contains(Cells.key(all.get(i))))
                .boxed()
                .toList();
        List<String> names = wanted.stream().map(all::get).toList();
        // A column that has become name_0 was a list.
        Set<String> listStarts =
                names.stream().map(name -> Cells.key(name + "_0")).collect(Collectors.toSet());
        try (Blocks chunks = rows.encoded(
                        wanted,
                        options.rowsAtOnce(names.size()),
                        (cells, first) -> chunk(source, options, names, cells, first))
                .orElseThrow(() -> RawTable.empty(source))) {
            return new Streaming(
                            new RawTable(
                                    source,
                                    Map.of(),
                                    SourceRows.of(source, new int[0]),
                                    List.of(),
                                    Map.of(),
                                    false,
                                    listStarts),
                            options)
                    .assemble(chunks);
        }
    }

    private static byte[] chunk(
            String source, ReadOptions options, List<String> names, List<List<@Nullable Object>> rows, long first) {
        if (first + rows.size() > Integer.MAX_VALUE) {
            throw Limits.tooLong(source);
        }
        Collector collector = new Collector(source, options, new CellFormats(options), null);
        for (int i = 0; i < rows.size(); i++) {
            int place = (int) first + i;
            collector.row(place);
            for (int column = 0; column < names.size(); column++) {
                add(collector, names.get(column), rows.get(i).get(column), place);
            }
        }
        return collector.taken().packed();
    }

    private static void add(Collector collector, String name, @Nullable Object value, int place) {
        if (value instanceof List<?> entries) {
            for (int k = 0; k < entries.size(); k++) {
                add(collector, name + "_" + k, entries.get(k), place);
            }
            return;
        }
        ColumnBuilder column = collector.cell(name, place);
        if (value == null) {
            column.addLabel("");
        } else if (value instanceof String text) {
            column.addText(text);
        } else if (value instanceof Long whole
                && Math.abs(whole) >= INEXACT
                && column.kind == ColumnBuilder.Kind.TEXT) {
            column.addLabel(whole.toString());
        } else if (value instanceof Number number) {
            column.add(number.doubleValue());
        } else if (value instanceof Boolean flag) {
            column.add(flag ? 1 : 0);
        } else if (value instanceof Instant time) {
            column.addTime(time.getEpochSecond() + time.getNano() / 1e9);
        } else {
            throw collector.error(
                    place,
                    name,
                    "it holds neither numbers, text, flags nor times. Flatten it, or leave it out with ignore(...).");
        }
    }
}
