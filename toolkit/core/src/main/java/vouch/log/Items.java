package vouch.log;

import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.log.internal.assemble.FeatureFinder;
import vouch.log.internal.assemble.RawTable;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.table.Role;

/**
 * The attributes of each action, such as a product's category and price. {@link LogReader#loadItems} reads them from a
 * table with one row an action. Immutable.
 */
public final class Items implements Serializable {

    private final String source;
    private final List<String> attributes;

    /** By the action's label, the text of each attribute. */
    private final Map<String, List<String>> cells;

    private final List<String> labels;

    private Items(String source, List<String> attributes, Map<String, List<String>> cells) {
        this.source = source;
        this.attributes = attributes;
        this.cells = cells;
        this.labels = List.copyOf(cells.keySet());
    }

    static Items of(RawTable table, ReadOptions options) {
        String key = Stream.concat(options.possibleKeys(Role.ACTION).stream(), Stream.of(Role.ACTION.key()))
                .filter(table.columns()::containsKey)
                .findFirst()
                .orElse(Role.ACTION.key());
        Column actions = table.require(key, "It must name each item's action.").asText();
        List<Column> columns = options.lists().containsKey(ReadOptions.Many.FEATURES)
                ? options.list(ReadOptions.Many.FEATURES).stream()
                        .map(name -> table.require(name, "Check the names given as attributes."))
                        .toList()
                : table.columns().entrySet().stream()
                        .filter(each -> !each.getKey().equals(key) && !FeatureFinder.isIndex(each.getKey()))
                        .map(Map.Entry::getValue)
                        .toList();
        if (columns.isEmpty()) {
            throw new InvalidLogException(
                    table.source(), -1, null, "it has no attributes. Add a column such as category.");
        }
        List<String> declared = options.list(ReadOptions.Many.CATEGORIES).stream()
                .map(Cells::key)
                .toList();
        columns.stream()
                .filter(column -> !declared.contains(Cells.key(column.name())))
                .forEach(column -> requireUnambiguous(table, column));
        Map<String, List<String>> cells = new LinkedHashMap<>();
        for (int i = 0; i < actions.size(); i++) {
            int row = i;
            Stream.concat(Stream.of(actions), columns.stream())
                    .filter(column -> column.text(row).isEmpty())
                    .findFirst()
                    .ifPresent(column -> {
                        throw table.places()
                                .error(
                                        row,
                                        column.name(),
                                        "the value is missing, but every action needs all its attributes. "
                                                + "Fill it in, with a word such as \"unknown\" if need be.");
                    });
            if (cells.put(
                            actions.text(row),
                            columns.stream().map(column -> column.text(row)).toList())
                    != null) {
                throw table.places()
                        .error(
                                row,
                                actions.name(),
                                "the action " + Text.quote(actions.text(row))
                                        + " has an earlier row too. Keep one row for each action.");
            }
        }
        return new Items(table.source(), columns.stream().map(Column::name).toList(), cells);
    }

    /** A slip in one cell would quietly part an action from those that are like it. */
    private static void requireUnambiguous(RawTable table, Column column) {
        long words = IntStream.range(0, column.size())
                .filter(row -> Double.isNaN(column.number(row)))
                .count();
        Map<String, String> spellings = new HashMap<>();
        for (int row = 0; row < column.size(); row++) {
            String cell = column.text(row);
            String earlier = spellings.computeIfAbsent(Cells.word(cell), word -> cell);
            boolean stray = Double.isInfinite(column.number(row))
                    || (2 * words < column.size() && Double.isNaN(column.number(row)) && cell.matches("#.*|.*\\d.*"));
            if (stray || !earlier.equals(cell)) {
                throw table.places()
                        .error(
                                row,
                                column.name(),
                                "found " + Text.quote(cell)
                                        + (stray
                                                ? " among finite numbers"
                                                : " where an earlier row has " + Text.quote(earlier))
                                        + ". Correct it or, if these are labels that differ, name the column in "
                                        + "categories(...).");
            }
        }
    }

    /** The names of the attributes. */
    public List<String> attributes() {
        return attributes;
    }

    /** The labels of the actions. */
    public List<String> actions() {
        return labels;
    }

    /** The same actions with only these attributes. */
    public Items only(String... names) {
        Check.atLeast(1, names.length, "The number of attributes");
        List<String> keys = attributes.stream().map(Cells::key).toList();
        List<Integer> kept =
                Stream.of(names).map(name -> keys.indexOf(Cells.key(name))).toList();
        if (kept.contains(-1)) {
            throw new InvalidLogException(
                    source,
                    -1,
                    names[kept.indexOf(-1)],
                    "there is no such attribute. They are: " + Text.list(attributes) + ".");
        }
        Map<String, List<String>> fewer = new LinkedHashMap<>();
        cells.forEach(
                (action, all) -> fewer.put(action, kept.stream().map(all::get).toList()));
        return new Items(source, kept.stream().map(attributes::get).toList(), fewer);
    }

    /**
     * The attributes of each of a log's actions, in their order.
     *
     * @throws InvalidLogException if an action has none, with the first row that takes it
     */
    public List<List<String>> of(Log log) {
        if (!log.actions().isDiscrete()) {
            throw new VouchException(
                    "Attributes describe discrete actions, and those of " + log.source() + " are continuous.");
        }
        List<String> names = log.actions().names();
        List<String> lacking =
                names.stream().filter(name -> !cells.containsKey(name)).toList();
        if (!lacking.isEmpty()) {
            OptionalInt row = IntStream.range(0, log.steps())
                    .filter(each ->
                            !cells.containsKey(names.get(log.action(each).index())))
                    .findFirst();
            String problem = "the action "
                    + Text.quote(
                            row.isPresent()
                                    ? names.get(log.action(row.getAsInt()).index())
                                    : lacking.get(0)) + " has no attributes in " + source
                    + ". Add a row for it there, spelled as in the log.";
            throw row.isPresent()
                    ? log.error(row.getAsInt(), log.columns.firstAction.name(), problem)
                    : new InvalidLogException(log.source(), -1, null, problem);
        }
        return names.stream()
                .map(name -> Objects.requireNonNull(cells.get(name)))
                .toList();
    }

    @Override
    public String toString() {
        return source + ": " + Text.count(labels.size(), "action") + " with the attributes " + Text.list(attributes);
    }
}
