package vouch.log.internal.assemble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.Parallel;
import vouch.core.Range;
import vouch.log.ActionSpace;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.cells.Numbers;
import vouch.log.internal.checks.Validation;
import vouch.log.internal.read.Dialect;
import vouch.log.internal.table.Columns;
import vouch.log.internal.table.Episodes;
import vouch.log.internal.table.LogOrigin;
import vouch.log.internal.table.Role;
import vouch.log.internal.table.Schema;
import vouch.log.internal.table.SourceRows;

/** Gives the columns of a raw table their meanings, and puts its rows in order. */
public final class LogAssembler {
    private static final int MANY_CELLS = 1_000_000;

    private final RawTable table;
    private final ReadOptions options;
    private final Map<String, Column> columns;
    private final Map<Role, String> roles = new EnumMap<>(Role.class);
    private final List<String> notes = new ArrayList<>();

    /** What was decided for the whole of which this table is a part. */
    private @Nullable Schema settled;

    /** Whether the table only stands in for a large one, so that its rows mean nothing. */
    private boolean standsIn;

    private LogAssembler(RawTable table, ReadOptions options) {
        this.table = table;
        this.options = options;
        this.columns = table.columns();
        notes.addAll(table.notes());
    }

    public static Log assemble(RawTable table, ReadOptions options) {
        if (!options.dialect().labelled) {
            return Counts.expanded(new LogAssembler(table, options).assemble());
        }
        double[] ones = new double[table.size()];
        Arrays.fill(ones, 1);
        table.columns().put("(correct)", Column.ofNumbers("(correct)", ones));
        return new LogAssembler(table, options.with(Role.REWARD, "(correct)")).assemble();
    }

    /** The log without rows that has the schema and notes of a large table, from its digest. */
    public static Log outline(RawTable digest, ReadOptions options) {
        LogAssembler assembler = new LogAssembler(digest, options);
        assembler.standsIn = true;
        return assembler.assemble();
    }

    /** Whole episodes of a large table that has this schema. */
    public static Log part(RawTable table, ReadOptions options, Schema schema) {
        LogAssembler assembler = new LogAssembler(table, options);
        assembler.settled = schema;
        return assembler.assemble();
    }

    private Log assemble() {
        ActionColumns perAction = new ActionColumns(table, options);
        perAction.followPrefixes();
        List<String> continuous = ActionFinder.continuousKeys(table, options);
        roles.putAll(RoleFinder.find(table, options, continuous.isEmpty(), notes));
        List<String> actionKeys = continuous.isEmpty() ? List.of(key(Role.ACTION)) : continuous;
        List<Column> taken = actionKeys.stream()
                .map(key -> table.require(key, "Check the names given for the action."))
                .toList();
        ActionSpace actions = settled != null
                ? settled.actions()
                : continuous.isEmpty()
                        ? ActionFinder.discrete(table, options, taken.get(0), perAction, notes)
                        : continuousActions(taken);
        perAction.follow(actions, notes);
        List<String> outcomes = Stream.concat(
                        Stream.of(key(Role.REWARD)), options.list(ReadOptions.Many.OUTCOMES).stream())
                .distinct()
                .toList();
        outcomes.forEach(key -> table.require(key, "Check the names given as outcomes."));
        options.list(ReadOptions.Many.CATEGORIES)
                .forEach(key -> table.require(key, "Check the names given as categories."));

        Map<Role, Column> roleColumns = new EnumMap<>(Role.class);
        roles.forEach((role, key) -> roleColumns.put(role, column(key)));
        Episodes.Layout layout =
                standsIn ? new Episodes.Layout() : EpisodeFinder.find(table, roleColumns, taken.get(0), notes);
        Dialect said = options.dialect();
        OptionalInt horizon = said.horizon > 0 ? OptionalInt.of(said.horizon) : EpisodeFinder.horizon(roles.keySet());

        Set<String> used = new Schema(actions, actionKeys, roles, outcomes, List.of(), List.of(), List.of()).used();
        for (String key : options.list(ReadOptions.Many.CARRIED)) {
            table.require(key, "Check the names given to carry.");
            used.add(key);
        }
        settleState();
        settleTimes();
        FeatureFinder.Found found = settled != null
                ? new FeatureFinder.Found(settled.features(), settled.unnamed())
                : FeatureFinder.find(table, options, actions, used, notes);
        used.addAll(roles.values());
        RoleFinder.requireDecided(table, used, found.features());
        Schema schema = new Schema(actions, actionKeys, roles, outcomes, found.features(), found.unnamed(), List.of());
        LogOrigin origin =
                new LogOrigin(table.source(), List.copyOf(notes), said.propensityModel, horizon, said.discount);
        Log log = layout.build((episodes, rows) -> arrange(origin, schema, episodes, rows));
        Design design = options.design();
        if (design == null && settled == null && said.threads > 1 && (long) log.rows() * columns.size() > MANY_CELLS) {
            // Every result holds the fingerprint, and one thread must work through all the cells for it.
            Parallel.ahead(log::fingerprint);
        }
        Validation.all(log);
        Optional.ofNullable(said.actionRange).ifPresent(range -> Validation.actionsIn(log, range));
        return design == null ? log : Design.apply(log, design.over(actions, table, log.isSlates()));
    }

    private ActionSpace continuousActions(List<Column> taken) {
        ActionSpace declared = options.actions();
        ActionSpace actions = declared != null && !declared.isDiscrete() && declared.size() == taken.size()
                ? declared
                : ActionSpace.continuous(taken.stream().map(Column::name).toArray(String[]::new));
        Range range = options.dialect().actionRange;
        return range == null ? actions : actions.within(range);
    }

    private Log arrange(LogOrigin origin, Schema schema, Episodes episodes, int[] rows) {
        boolean inOrder = !standsIn;
        for (int i = 0; i < rows.length; i++) {
            inOrder &= rows[i] == i;
        }
        SourceRows places = inOrder ? table.places() : table.places().gather(rows);
        if (!inOrder) {
            // One column at a time, so that the table is never held twice.
            columns.replaceAll((key, column) -> column.gather(rows));
        }
        if (schema.actions().isDiscrete()) {
            Column taken = column(key(Role.ACTION));
            Column coded = taken.withLevels(schema.actions().names());
            for (int row = 0; row < episodes.start(episodes.count()); row++) {
                if (coded.code(row) < 0) {
                    throw places.error(
                            row,
                            taken.name(),
                            Validation.found(taken, row) + ", but the actions are " + schema.actions()
                                    + ". Correct the row, or declare all the actions with actions(...), or --actions.");
                }
            }
            columns.put(key(Role.ACTION), coded);
        }
        String candidate = roles.get(Role.TARGET_PROBABILITY);
        if (candidate != null) {
            columns.put(Role.TARGET_PROBABILITY.key(), column(candidate));
        }
        return new Log(origin, new Columns(schema, columns), episodes, places);
    }

    /** Periods are labels. Dates among them are respelled so that they sort in order of time. */
    private void settleTimes() {
        String key = roles.get(Role.INTERVAL);
        if (key != null) {
            String labels = column(key).isTime() ? "(interval)" : key;
            columns.put(labels, column(key).asText());
            roles.put(Role.INTERVAL, labels);
        }
    }

    /** A state column with fractions is an ordinary numeric feature. Any other numbers the states. */
    private void settleState() {
        String key = roles.get(Role.STATE);
        if (key == null) {
            return;
        }
        Column state = column(key);
        if (table.decimalComma()
                && state.levels().stream().anyMatch(level -> level.contains(","))
                && state.levels().stream().allMatch(level -> Double.isFinite(Numbers.withComma(level)))) {
            double[] values =
                    state.levels().stream().mapToDouble(Numbers::withComma).toArray();
            columns.put(
                    key,
                    Column.ofNumbers(
                                    state.name(),
                                    IntStream.range(0, state.size())
                                            .mapToDouble(
                                                    row -> state.code(row) < 0 ? Double.NaN : values[state.code(row)])
                                            .toArray())
                            .asText());
            settleState();
            return;
        }
        if (settled != null
                ? !settled.roles().containsKey(Role.STATE)
                : state.levels().stream().allMatch(level -> Cells.number(level) != null)
                        && IntStream.range(0, state.size()).anyMatch(row -> Math.abs(state.number(row) % 1) > 0)) {
            columns.put(key, state.asNumbers());
            roles.remove(Role.STATE);
            return;
        }
        for (int row = 0; row < state.size() && !standsIn; row++) {
            if (state.code(row) < 0) {
                throw table.places()
                        .error(
                                row,
                                state.name(),
                                "the state is missing. Fill it in, with a word such as \"unknown\" if need be.");
            }
        }
    }

    private String key(Role role) {
        return Objects.requireNonNull(roles.get(role));
    }

    private Column column(String key) {
        return Objects.requireNonNull(columns.get(key));
    }
}
