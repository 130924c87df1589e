package vouch.log.internal.assemble;

import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.InvalidLogException;
import vouch.log.ActionSpace;
import vouch.log.Column;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.checks.Validation;
import vouch.log.internal.read.Collector;
import vouch.log.internal.table.Columns;
import vouch.log.internal.table.Episodes;
import vouch.log.internal.table.LogOrigin;
import vouch.log.internal.table.Role;
import vouch.log.internal.table.Schema;

/**
 * Rows that a policy is yet to decide: their cells as they were written, and their states.
 *
 * @param cells the columns as text
 * @param states a log of the same rows in the same order, whose actions and rewards mean nothing
 */
public record UndecidedRows(List<Column> cells, Log states) {

    private static final String ACTION = "(action)";
    private static final String REWARD = "(reward)";

    /**
     * Reads the states off a table of text.
     *
     * @param read the features of the policy, if it knows them
     * @param known its actions, if it knows them
     */
    public static UndecidedRows of(
            RawTable text, ReadOptions options, Optional<List<Feature>> read, Optional<ActionSpace> known)
            throws IOException {
        ActionSpace actions = actions(text, options, known);
        List<String> wanted = read.orElse(List.of()).stream()
                .map(feature -> Cells.key(feature.name()))
                .toList();
        wanted.forEach(key -> text.require(key, "The policy reads it: add it, or correct its name."));
        String state = Objects.requireNonNullElse(options.named(Role.STATE), Role.STATE.key());
        RawTable table = typed(
                text,
                options.with(dialect -> dialect.verbatim = false),
                read.orElse(List.of()),
                key -> wanted.isEmpty() || wanted.contains(key) || key.equals(state) || key.matches("step|allowed_.*"));
        List<String> notes = new ArrayList<>(table.notes());
        Map<Role, String> roles = new EnumMap<>(Map.of(Role.ACTION, ACTION, Role.REWARD, REWARD));
        Column labels = table.columns().get(state);
        if (labels != null
                && IntStream.range(0, labels.size()).noneMatch(row -> Math.abs(labels.number(row) % 1) > 0)) {
            roles.put(Role.STATE, state);
        }
        FeatureFinder.Found found = wanted.isEmpty()
                ? FeatureFinder.find(
                        table, options, actions, new HashSet<>(options.list(ReadOptions.Many.CARRIED)), notes)
                : new FeatureFinder.Found(wanted, List.of());
        Map<String, Column> columns = new LinkedHashMap<>(table.columns());
        columns.put(ACTION, Column.ofCodes(ACTION, new int[table.size()], actions.names()));
        columns.put(REWARD, Column.ofNumbers(REWARD, new double[table.size()]));
        Schema schema = new Schema(
                actions, List.of(ACTION), roles, List.of(REWARD), found.features(), found.unnamed(), List.of());
        Log states = new Log(
                new LogOrigin(text.source(), List.copyOf(notes), null, OptionalInt.of(1), 1),
                new Columns(schema, columns),
                Episodes.unpacked(new int[0], table.size()),
                text.places());
        Validation.states(states);
        refuseTotals(text, wanted.isEmpty() ? found.features() : wanted, table);
        return new UndecidedRows(List.copyOf(text.columns().values()), states);
    }

    /** A log refuses a row of totals for its lack of an action. These rows have none anyway. */
    private static void refuseTotals(RawTable text, List<String> features, RawTable table) {
        int last = table.size() - 1;
        boolean unlike = last > 2
                && text.columns().values().stream()
                        .anyMatch(column -> IntStream.range(0, last)
                                .allMatch(row -> form(column.text(row)) != form(column.text(last))));
        for (String key : unlike ? features : List.<String>of()) {
            Column column = Objects.requireNonNull(table.columns().get(key));
            double[] above = IntStream.range(0, last)
                    .mapToDouble(column::number)
                    .filter(value -> Math.abs(value) > 0)
                    .toArray();
            if (above.length > 2
                    && Math.abs(DoubleStream.of(above).sum() - column.number(last))
                            < 1e-6 * Math.abs(column.number(last))) {
                throw text.places()
                        .error(
                                last,
                                column.name(),
                                "it holds the sum of the rows above, so this looks like a row of totals. Remove it.");
            }
        }
    }

    /** Whether a cell is empty, starts with a digit, or neither. */
    private static int form(String cell) {
        return cell.isEmpty() ? 0 : Character.isDigit(cell.charAt(0)) ? 1 : 2;
    }

    /** Some of the columns, read by the rules of a text file. */
    private static RawTable typed(RawTable text, ReadOptions options, List<Feature> features, Predicate<String> wanted)
            throws IOException {
        String[] categories = Stream.concat(
                        options.list(ReadOptions.Many.CATEGORIES).stream(),
                        features.stream().filter(Feature::isCategorical).map(Feature::name))
                .toArray(String[]::new);
        return Collector.table(text.source(), options.with(ReadOptions.Many.CATEGORIES, categories), collector -> {
            text.notes().forEach(collector::note);
            collector.copy(text, wanted);
        });
    }

    /** The declared actions, or else the policy's, or else those that the table names. */
    private static ActionSpace actions(RawTable text, ReadOptions options, Optional<ActionSpace> known) {
        if (options.actions() != null) {
            return options.actions();
        }
        if (known.filter(own -> own.size() > 1 || !own.isDiscrete()).isPresent()) {
            return known.get();
        }
        if (!options.list(ReadOptions.Many.CONTINUOUS_ACTION).isEmpty()) {
            return ActionSpace.continuous(
                    options.list(ReadOptions.Many.CONTINUOUS_ACTION).toArray(String[]::new));
        }
        Set<String> labels = new HashSet<>(known.map(ActionSpace::names).orElse(List.of()));
        text.columns().forEach((key, column) -> {
            if (options.possibleKeys(Role.ACTION).contains(key)
                    || options.list(ReadOptions.Many.CARRIED).contains(key)) {
                column.levels().forEach(level -> labels.add(Cells.label(Cells.name(level))));
            }
            options.list(ReadOptions.Many.CANDIDATES).stream()
                    .filter(prefix -> key.startsWith(prefix + "_"))
                    .forEach(prefix -> labels.add(column.name().substring(prefix.length() + 1)));
        });
        if (labels.isEmpty()) {
            throw new InvalidLogException(
                    text.source(),
                    -1,
                    null,
                    "neither it nor the policy says which actions there are. Declare them with actions(...), or "
                            + "--actions A,B.");
        }
        return ActionSpace.labelled(Cells.sorted(labels).toArray(String[]::new));
    }

    /** The state on a row. A column called step says how many decisions came before. */
    public State state(int row) {
        double step = states.hasColumn("step") ? states.column("step").number(row) : 0;
        return step >= 1 ? states.state(row).atStep((int) step) : states.state(row);
    }
}
