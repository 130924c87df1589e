package vouch.policy;

import java.util.List;
import vouch.core.VouchException;
import vouch.internal.Text;
import vouch.log.Action;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.LogRow;
import vouch.log.State;

/**
 * A policy whose probabilities stand in the columns {@code name_<action>}. It reads them from the row that the state
 * came from, so they cannot be applied to the wrong rows or the wrong log.
 */
record ColumnPolicy(String name) implements Policy {
    static LogRow origin(State state, String policy) {
        return state.origin()
                .orElseThrow(
                        () -> new VouchException(
                                "The policy " + Text.quote(policy) + " exists only in the "
                                        + "columns of a log, so it cannot act in an environment. Use a policy that is a function of the state."));
    }

    @Override
    public ActionDistribution at(State state) {
        LogRow origin = origin(state, name);
        Log log = origin.log();
        int row = origin.row();
        List<Column> columns = log.actionColumns(name);
        double[] chances = new double[columns.size()];
        for (int a = 0; a < chances.length; a++) {
            chances[a] = log.number(row, columns.get(a));
            if (!(chances[a] >= 0 && chances[a] <= 1 + 1e-9)) {
                throw log.error(
                        row,
                        columns.get(a).name(),
                        "found " + chances[a] + ", but the candidate's probability "
                                + "must be from 0 to 1. Export it again, with 0 for actions that the candidate never takes.");
            }
        }
        try {
            return Categorical.owning(chances).requireFits(state);
        } catch (VouchException e) {
            String span = columns.get(0).name() + " to "
                    + columns.get(chances.length - 1).name();
            throw log.error(row, span, String.valueOf(e.getMessage()));
        }
    }

    @Override
    public double probability(State state, Action action) {
        return at(state).probability(action);
    }

    @Override
    public String toString() {
        return name;
    }
}
