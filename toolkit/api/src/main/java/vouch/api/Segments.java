package vouch.api;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.log.Column;
import vouch.log.Log;

/** Divides a log's episodes by the value that a column has on their first row. */
final class Segments {

    private static final int MOST_NUMBERS = 12;
    private static final int MOST_LABELS = 100;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Part(String name, String column, int[] episodes) {}

    private Segments() {}

    /** The parts in the order of their values, with the empty cells last. A qualified name starts with the column's. */
    static List<Part> of(Log log, String name, boolean qualified) {
        Column column = log.column(name);
        if (log.storage().columns().action.contains(column) || log.outcomes().contains(column.name())) {
            throw new InvalidLogException(
                    log.source(),
                    -1,
                    column.name(),
                    "it is the action or an outcome, so it cannot divide the rows for a comparison. Name a column that "
                            + "was known before the action.");
        }
        double[] values = IntStream.range(0, log.episodes())
                .mapToDouble(e -> column.raw(log.start(e)))
                .toArray();
        double[] sorted = DoubleStream.of(values)
                .filter(value -> !Double.isNaN(value))
                .sorted()
                .toArray();
        double[] distinct = DoubleStream.of(sorted).distinct().toArray();
        if (!column.isNumeric() && distinct.length > MOST_LABELS) {
            throw new InvalidLogException(
                    log.source(),
                    -1,
                    column.name(),
                    "it has " + Text.count(distinct.length, "value") + ", and a comparison takes at most " + MOST_LABELS
                            + " segments a column. Group them first.");
        }
        double[] tops = column.isNumeric() && distinct.length > MOST_NUMBERS
                ? IntStream.rangeClosed(1, 4)
                        .mapToDouble(quarter -> sorted[(int) ((quarter * (long) sorted.length - 1) / 4)])
                        .distinct()
                        .toArray()
                : distinct;
        Map<Integer, IntStream.Builder> members = new TreeMap<>();
        for (int e = 0; e < values.length; e++) {
            int found = Arrays.binarySearch(tops, values[e]);
            members.computeIfAbsent(found < 0 ? -found - 1 : found, part -> IntStream.builder())
                    .add(e);
        }
        return members.values().stream()
                .map(builder -> builder.build().toArray())
                .map(own -> new Part(
                        (qualified ? column.name() + ": " : "") + label(log, column, own, values), column.name(), own))
                .toList();
    }

    private static String label(Log log, Column column, int[] episodes, double[] values) {
        Comparator<Integer> byValue = Comparator.comparingDouble(e -> values[e]);
        String least = column.text(
                log.start(IntStream.of(episodes).boxed().min(byValue).orElseThrow()));
        String greatest = column.text(
                log.start(IntStream.of(episodes).boxed().max(byValue).orElseThrow()));
        return least.isEmpty() ? "(missing)" : least.equals(greatest) ? least : least + " to " + greatest;
    }
}
