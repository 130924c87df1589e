package vouch.api;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import vouch.core.Text;
import vouch.core.internal.store.TableWriter;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.Column;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.log.internal.cells.Cells;
import vouch.policy.Policy;

/**
 * Rows in their order, each with the action that a policy drew and its propensity. Once a reward is added they are a
 * log. A column that had one of the new names is kept, with "former" before its name.
 */
public final class ScoredRows {

    private static final String PROPENSITY = "propensity";

    private final List<Column> cells;
    private final Log states;
    private final List<Action> actions;
    private final double[] propensities;
    private final String policy;
    private final List<String> inputs;

    ScoredRows(List<Column> cells, Log states, List<Action> actions, double[] propensities, Policy policy) {
        this.cells = cells;
        this.states = states;
        this.actions = actions;
        this.propensities = propensities;
        this.policy = policy.name();
        this.inputs = policy.signature().stream()
                .flatMap(own -> own.features().stream())
                .map(Feature::name)
                .toList();
    }

    /** A new table. The columns that hold only numbers are numeric. */
    public Table table() {
        return table(true);
    }

    /** The names of the columns, with the new ones last. */
    public List<String> columnNames() {
        ActionSpace space = states.actions();
        List<String> added = Stream.concat(
                        space.isDiscrete()
                                ? Stream.of("action")
                                : IntStream.range(0, space.size()).mapToObj(d -> "action_" + d),
                        Stream.of(PROPENSITY))
                .toList();
        Set<String> given =
                cells.stream().map(column -> Cells.key(column.name())).collect(Collectors.toSet());
        List<String> names = new ArrayList<>();
        for (Column column : cells) {
            String name = column.name();
            if (added.contains(Cells.key(name))) {
                do {
                    name = "former " + name;
                } while (!given.add(Cells.key(name)));
            }
            names.add(name);
        }
        names.addAll(added);
        return names;
    }

    private Table table(boolean typed) {
        Iterator<String> names = columnNames().iterator();
        Table table = Table.create(states.source());
        for (Column column : cells) {
            IntStream rows = IntStream.range(0, column.size());
            table.addColumns(
                    typed && column.levels().stream().allMatch(ScoredRows::isPlainNumber)
                            ? DoubleColumn.create(
                                    names.next(),
                                    rows.mapToDouble(column::number).toArray())
                            : StringColumn.create(
                                    names.next(), rows.mapToObj(column::text).toList()));
        }
        ActionSpace space = states.actions();
        if (space.isDiscrete()) {
            table.addColumns(StringColumn.create(
                    names.next(),
                    actions.stream()
                            .map(action -> space.names().get(action.index()))
                            .toList()));
        } else {
            IntStream.range(0, space.size())
                    .forEach(d -> table.addColumns(DoubleColumn.create(
                            names.next(),
                            actions.stream()
                                    .mapToDouble(action -> action.values()[d])
                                    .toArray())));
        }
        return table.addColumns(DoubleColumn.create(names.next(), propensities.clone()));
    }

    private static boolean isPlainNumber(String cell) {
        return Cells.isNumber(cell) && !Cells.isCode(cell) && !Character.isLetter(cell.charAt(0));
    }

    /**
     * Writes them whole or not at all, in the format that the name ends in: .csv, .tsv, either with .gz, or .parquet.
     * In text every cell keeps its spelling, and one that a spreadsheet would run gets an apostrophe in front.
     */
    public void export(Path file) {
        TableWriter.write(table(file.toString().toLowerCase(Locale.ROOT).endsWith(".parquet")), file);
    }

    /** What the reader inferred. */
    public List<String> notes() {
        return states.notes();
    }

    /** What to know before the rows serve as a log. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        cells.stream()
                .map(Column::name)
                .filter(name -> Set.of("reward", "cost").contains(Cells.key(name)))
                .forEach(name -> warnings.add("The column " + Text.quote(name)
                        + " did not follow these actions. Replace it before you evaluate the rows."));
        inputs.stream()
                .map(states::column)
                .filter(column -> IntStream.range(0, column.size())
                        .allMatch(row -> column.text(row).isEmpty()))
                .forEach(column -> warnings.add("The feature " + Text.quote(column.name())
                        + " is empty in every row, so the policy took it for missing. Check the "
                        + "export before you act on these rows."));
        if (DoubleStream.of(propensities).allMatch(p -> states.actions().isDiscrete() ? p == 1 : Double.isNaN(p))) {
            warnings.add("No action was random, so these rows cannot judge any other policy. For that, add "
                    + "exploring(0.1), or --explore 0.1.");
        }
        return warnings;
    }

    @Override
    public String toString() {
        String counts = !states.actions().isDiscrete()
                ? ""
                : ": "
                        + Text.list(actions.stream()
                                .collect(Collectors.groupingBy(Action::index, TreeMap::new, Collectors.counting()))
                                .entrySet()
                                .stream()
                                .map(each -> states.actions().names().get(each.getKey()) + " " + each.getValue())
                                .toList());
        return Text.count(actions.size(), "row") + " decided by " + policy + counts;
    }
}
