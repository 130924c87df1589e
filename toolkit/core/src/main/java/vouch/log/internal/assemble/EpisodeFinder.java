package vouch.log.internal.assemble;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.log.Column;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.checks.Validation;
import vouch.log.internal.table.Episodes;
import vouch.log.internal.table.Role;

/** Works out which rows of a table make up each episode, in what order, and how the episode ended. */
public final class EpisodeFinder {
    private final RawTable table;
    private final Map<Role, Column> roles;
    private final Column action;
    private final Episodes.Layout layout = new Episodes.Layout();
    private final Set<Double> firstSteps = new TreeSet<>();
    private final boolean slates;
    private double topPosition = Double.NaN;

    private EpisodeFinder(RawTable table, Map<Role, Column> roles, Column action) {
        this.table = table;
        this.roles = roles;
        this.action = action;
        this.slates = roles.containsKey(Role.SLATE);
    }

    /** Whether the columns divide the rows into episodes at all. */
    public static boolean isEpisodic(Set<Role> roles) {
        return roles.contains(Role.EPISODE) || roles.contains(Role.TERMINATED) || roles.contains(Role.TRUNCATED);
    }

    /** A log without episodes has a horizon of 1. */
    public static OptionalInt horizon(Set<Role> roles) {
        return isEpisodic(roles) ? OptionalInt.empty() : OptionalInt.of(1);
    }

    /** How many of the first rows are sure to make whole episodes, where flags part them and more rows may follow. */
    public static int wholeRows(RawTable table, Map<Role, Column> roles, Column action) {
        EpisodeFinder finder = new EpisodeFinder(table, roles, action);
        for (int next = table.size() - 1; next > 0; next--) {
            int last = next > 1 && finder.holdsOnlyAState(next - 1) ? next - 2 : next - 1;
            if (!finder.holdsOnlyAState(next) && (finder.isMarkedLast(next - 1) || finder.isMarkedLast(last))) {
                return next;
            }
        }
        return 0;
    }

    static Episodes.Layout find(RawTable table, Map<Role, Column> roles, Column action, List<String> notes) {
        EpisodeFinder finder = new EpisodeFinder(table, roles, action);
        Column ids = roles.get(Role.EPISODE);
        Column step = roles.get(Role.STEP);
        if (ids != null) {
            finder.byId(ids);
        } else if (isEpisodic(roles.keySet())) {
            finder.byFlags();
        } else if (step != null) {
            throw new InvalidLogException(
                    table.source(),
                    -1,
                    step.name(),
                    "steps are numbered, but no column says "
                            + "which episode they belong to. Name it with episode(...), or --column episode=NAME. "
                            + "If every row stands alone, leave the steps out with ignore(...), or --ignore.");
        } else {
            finder.layout.expecting(table.size(), table.size());
            for (int row = 0; row < table.size(); row++) {
                finder.layout.decision(row);
                finder.layout.end(false, -1);
            }
        }
        noteFirstSteps(finder.firstSteps, notes);
        return finder.layout;
    }

    public static void noteFirstSteps(Set<Double> firstSteps, List<String> notes) {
        if (firstSteps.size() > 1) {
            notes.add("Episodes begin at different steps: "
                    + Text.list(firstSteps.stream().map(Text::exact).toList())
                    + ". Each is taken to be whole. If first rows are missing, restore them.");
        }
    }

    private void byId(Column ids) {
        int[] starts = new int[ids.levels().size() + 1];
        for (int row = 0; row < table.size(); row++) {
            if (ids.code(row) < 0) {
                throw table.places()
                        .error(
                                row,
                                ids.name(),
                                "the " + (slates ? "slate" : "episode") + " is missing. Fill it in on every row.");
            }
            starts[ids.code(row) + 1]++;
        }
        for (int e = 1; e < starts.length; e++) {
            starts[e] += starts[e - 1];
        }
        int[] next = starts.clone();
        int[] rows = new int[table.size()];
        for (int row = 0; row < rows.length; row++) {
            rows[next[ids.code(row)]++] = row;
        }
        for (int e = 0; e + 1 < starts.length; e++) {
            add(Arrays.copyOfRange(rows, starts[e], starts[e + 1]));
        }
    }

    private void byFlags() {
        int start = 0;
        for (int row = 0; row < table.size(); row++) {
            if (row + 1 == table.size()
                    || (isMarkedLast(row) && !holdsOnlyAState(row + 1))
                    || (row > start && holdsOnlyAState(row))) {
                add(IntStream.rangeClosed(start, row).toArray());
                start = row + 1;
            }
        }
    }

    private void add(int[] unordered) {
        Column step = roles.get(Role.STEP);
        Column time = roles.get(Role.TIME);
        int[] rows = step != null
                ? (slates ? byPosition(unordered, step) : inOrder(unordered, step))
                : time != null && roles.containsKey(Role.EPISODE) ? byTime(unordered, time) : unordered;
        int last = rows[rows.length - 1];
        boolean closed =
                rows.length > 1 && holdsOnlyAState(last) && (isMarkedLast(last) || isMarkedLast(rows[rows.length - 2]));
        int length = closed ? rows.length - 1 : rows.length;
        for (int t = 0; t < length; t++) {
            if (t + 1 < length && isMarkedLast(rows[t])) {
                Role role = flag(Role.TERMINATED, rows[t]) ? Role.TERMINATED : Role.TRUNCATED;
                throw table.places()
                        .error(
                                rows[t],
                                Objects.requireNonNull(roles.get(role)).name(),
                                "the episode is marked as ended here, but goes on in row "
                                        + table.places().row(rows[t + 1])
                                        + ". Mark only its last decision, or give the rest a new episode id.");
            }
            layout.decision(rows[t]);
        }
        boolean terminated = flag(Role.TERMINATED, rows[length - 1]) || flag(Role.TERMINATED, last);
        boolean cut = roles.containsKey(Role.TERMINATED) || isMarkedLast(rows[length - 1]) || isMarkedLast(last);
        layout.end(cut && !terminated, closed ? last : -1);
    }

    private int[] byTime(int[] rows, Column time) {
        int[] sorted = IntStream.of(rows)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> table.places().number(row, time)))
                .mapToInt(row -> row)
                .toArray();
        for (int t = 1; t < sorted.length; t++) {
            if (time.number(sorted[t]) == time.number(sorted[t - 1])) {
                throw table.places()
                        .error(
                                sorted[t],
                                time.name(),
                                "row " + table.places().row(sorted[t - 1])
                                        + " of this episode has the same time, so their order is unknown. Add a "
                                        + "step column.");
            }
        }
        return sorted;
    }

    /** A slate's rows by their positions, which must run on from the same start in every slate. */
    private int[] byPosition(int[] rows, Column position) {
        int[] sorted = IntStream.of(rows)
                .boxed()
                .sorted(Comparator.comparingDouble(row -> table.places().number(row, position)))
                .mapToInt(row -> row)
                .toArray();
        if (Double.isNaN(topPosition)) {
            topPosition = IntStream.range(0, table.size()).anyMatch(row -> position.number(row) == 0) ? 0 : 1;
        }
        for (int k = 0; k < sorted.length; k++) {
            double value = position.number(sorted[k]);
            if (value != topPosition + k) {
                String fault = value != Math.rint(value) || value < topPosition
                        ? Validation.found(position, sorted[k])
                                + ", but a position must be a whole number from 0 or 1. Fill it in."
                        : k > 0 && value == position.number(sorted[k - 1])
                                ? "the position " + Text.exact(value) + " is repeated: this slate has it in row "
                                        + table.places().row(sorted[k - 1])
                                        + " already. Remove the duplicate, or give each slate its own id."
                                : "the position " + Text.exact(topPosition + k)
                                        + " is missing from this slate, and the "
                                        + "weights below it need its row. Restore it, or leave the whole slate out.";
                throw table.places().error(sorted[k], position.name(), fault);
            }
        }
        return sorted;
    }

    private int[] inOrder(int[] rows, Column step) {
        for (int row : rows) {
            double value = table.places().number(row, step);
            if (value != Math.rint(value) || Double.isInfinite(value)) {
                throw table.places()
                        .error(
                                row,
                                step.name(),
                                Validation.found(step, row)
                                        + ", but a step must be a whole number. Count each episode's rows "
                                        + "from 0 or 1." + unless(Role.STEP, step));
            }
        }
        int[] sorted = IntStream.range(1, rows.length).allMatch(t -> step.number(rows[t - 1]) < step.number(rows[t]))
                ? rows
                : IntStream.of(rows)
                        .boxed()
                        .sorted(Comparator.comparingDouble(step::number))
                        .mapToInt(row -> row)
                        .toArray();
        for (int t = 1; t < sorted.length; t++) {
            int before = sorted[t - 1];
            if (step.number(sorted[t]) == step.number(before)) {
                throw table.places()
                        .error(
                                sorted[t],
                                step.name(),
                                "duplicate step: this episode has step " + step.text(before) + " in row "
                                        + table.places().row(before)
                                        + " already. Remove the duplicate, or give it another episode id.");
            }
        }
        for (int t = 1; t < sorted.length; t++) {
            if (step.number(sorted[t]) != step.number(sorted[t - 1]) + 1) {
                throw table.places()
                        .error(
                                sorted[t],
                                step.name(),
                                "this episode jumps from step " + step.text(sorted[t - 1]) + " to "
                                        + step.text(sorted[t])
                                        + ", and a lost step would falsify its weight. Restore the missing rows or, "
                                        + "if none are lost, number the steps consecutively."
                                        + unless(Role.STEP, step));
            }
        }
        firstSteps.add(step.number(sorted[0]));
        return sorted;
    }

    private boolean holdsOnlyAState(int row) {
        return Double.isNaN(action.raw(row))
                && Cells.isMissingMark(
                        Objects.requireNonNull(roles.get(Role.REWARD)).text(row));
    }

    private boolean isMarkedLast(int row) {
        return flag(Role.TERMINATED, row) || flag(Role.TRUNCATED, row);
    }

    private boolean flag(Role role, int row) {
        Column column = roles.get(role);
        if (column == null
                || (Double.isNaN(column.number(row)) && column.text(row).isEmpty())) {
            return false;
        }
        if (column.number(row) != 0 && column.number(row) != 1) {
            throw table.places()
                    .error(
                            row,
                            column.name(),
                            Validation.found(column, row) + ", which is not a flag. Write true or false, 1 or 0."
                                    + unless(role, column));
        }
        return column.number(row) == 1;
    }

    /** The way out for a column that may have got its role from a name that means something else here. */
    private static String unless(Role role, Column column) {
        String key = Cells.key(column.name());
        return role.usualNames.contains(key) && !role.owns(key)
                ? " By its name the column is taken for " + Text.quote(role.key()) + ". " + RoleFinder.otherwise(role)
                : "";
    }
}
