package vouch.log;

import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import vouch.log.internal.table.Columns;
import vouch.log.internal.table.Role;

/** A state that reads its values from a row of a log. It also sees the columns that are not features. */
final class LoggedState extends State {
    private final Log log;
    private final Columns columns;
    private final int row;
    private final int step;
    private final @Nullable Consumer<String> onRead;

    /** The items that are supposed to stand above it in a slate, in place of the logged ones. */
    private final int @Nullable [] above;

    LoggedState(
            Log log, Columns columns, int row, int step, @Nullable Consumer<String> onRead, int @Nullable [] above) {
        this.above = above;
        this.onRead = onRead;
        this.step = step;
        this.log = log;
        this.columns = columns;
        this.row = row;
    }

    @Override
    public StateSpace space() {
        return columns.states();
    }

    @Override
    public ActionSpace actions() {
        return log.actions();
    }

    @Override
    public int step() {
        return step;
    }

    @Override
    public State atStep(int other) {
        return new LoggedState(log, columns, row, other, onRead, above);
    }

    @Override
    public double feature(int position) {
        if (columns.schema.features().isEmpty()) {
            log.requireFeatures("A policy that reads a feature by its position");
        }
        return read(columns.feature(position)).raw(row);
    }

    @Override
    public double[] vector() {
        return onRead == null ? columns.vector(row) : super.vector();
    }

    @Override
    public boolean allows(int action) {
        return columns.allows(row, action) && !(columns.slates && standsAbove(action));
    }

    private boolean standsAbove(int item) {
        int count = above != null ? above.length : log.step(row);
        for (int k = 0; k < count; k++) {
            if ((above != null ? above[k] : columns.firstAction.code(row - 1 - k)) == item) {
                return true;
            }
        }
        return false;
    }

    @Override
    public boolean allowsAll() {
        return columns.allowsAll() && !(columns.slates && (above != null ? above.length : log.step(row)) > 0);
    }

    @Override
    public Optional<LogRow> origin() {
        return Optional.of(new LogRow(log, row));
    }

    @Override
    int uncheckedIndex() {
        if (onRead != null && columns.has(Role.STATE)) {
            read(columns.role(Role.STATE));
        }
        return columns.stateIndex(row);
    }

    @Override
    public String label() {
        return space().isDiscrete() ? read(columns.role(Role.STATE)).text(row) : super.label();
    }

    @Override
    public double number(String name) {
        return log.number(row, read(log.column(name)));
    }

    @Override
    public String text(String name) {
        return read(log.column(name)).text(row);
    }

    @Override
    public void touch(String column) {
        if (onRead != null) {
            read(log.column(column));
        }
    }

    private Column read(Column column) {
        if (onRead != null) {
            onRead.accept(column.name());
        }
        return column;
    }
}
