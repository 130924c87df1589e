package vouch.policy;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.store.Stored;
import vouch.log.Action;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.LogRow;
import vouch.log.State;
import vouch.log.internal.table.ProbabilityColumns;

/**
 * A policy known only by its probability of each logged action: a column or, for the logging policy, the propensity.
 */
record LoggedActionPolicy(String name, @Nullable String cells)
        implements Policy, Stored.Source, ProbabilityColumns.Source {
    @Override
    public ActionDistribution at(State state) {
        throw unknown();
    }

    @Override
    public double probability(State state, Action action) {
        LogRow origin = ColumnPolicy.origin(state, name);
        Log log = origin.log();
        int row = origin.row();
        if (row >= log.steps() || !action.equals(log.action(row))) {
            throw unknown();
        }
        if (cells == null) {
            return log.propensity(row);
        }
        if (cells.equalsIgnoreCase(Policies.TARGET_MARGINAL)) {
            throw new InvalidLogException(
                    log.source(),
                    -1,
                    "target_probability",
                    "there is no such column, and " + cells + " serves only position-wise weights. Add the policy's "
                            + "probability of each item given those above it, or use position-is.");
        }
        Column own = log.column(cells);
        double value = log.number(row, own);
        if (!(value >= 0 && value <= (log.actions().isDiscrete() ? 1 : Double.MAX_VALUE))) {
            throw log.error(
                    row,
                    own.name(),
                    "found " + value
                            + ", which cannot be the candidate's probability of the logged action. Export it again.");
        }
        return value;
    }

    private VouchException unknown() {
        return new VouchException("The policy " + Text.quote(name) + " is known only by its probability of the logged "
                + "actions, but a model-based estimator needs that of every action. Add the columns "
                + "target_<action>, or use is, wis, pdis or pdwis.");
    }

    @Override
    public boolean givesDistribution() {
        return false;
    }

    @Override
    public String toString() {
        return name;
    }

    @Override
    public Stored stored() {
        return Stored.of("logged action").with("column", cells);
    }

    @Override
    public Optional<String> prefix() {
        return Optional.empty();
    }

    @Override
    public Optional<String> column() {
        return Optional.ofNullable(cells);
    }
}
