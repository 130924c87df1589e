package vouch.log;

import java.util.Optional;

/** A state that reads its values from a row of a log. It also sees the columns that are not features. */
final class LoggedState extends State {
    private final Log log;
    private final Columns columns;
    private final int row;
    private final int step;

    LoggedState(Log log, Columns columns, int row, int step) {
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
        return new LoggedState(log, columns, row, other);
    }

    @Override
    public double feature(int position) {
        return columns.feature(position).raw(row);
    }

    @Override
    public boolean allows(int action) {
        return columns.allows(row, action);
    }

    @Override
    public Optional<LogRow> origin() {
        return Optional.of(new LogRow(log, row));
    }

    @Override
    int uncheckedIndex() {
        return columns.stateIndex(row);
    }

    @Override
    public String label() {
        return space().isDiscrete() ? columns.role(Role.STATE).text(row) : super.label();
    }

    @Override
    public double number(String name) {
        return log.number(row, log.column(name));
    }

    @Override
    public String text(String name) {
        return log.column(name).text(row);
    }
}
