package vouch.log.internal.transform;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import vouch.core.Text;
import vouch.core.internal.Check;
import vouch.core.internal.WholeLogNeeded;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.Relabelling;
import vouch.log.internal.fitting.Transitions;
import vouch.log.internal.table.Columns;
import vouch.log.internal.table.Role;

/**
 * Builds {@link Log#relabelled}: the same log, with a rule's reward for each decision. The rule sees the state, the
 * action, the old reward and, if the log has one, the next state. Every new reward must be finite.
 */
public final class Relabelled {
    static final String KEY = "(reward)";
    private static final String NET = "(net)";

    private Relabelled() {}

    public static Log of(Log log, Relabelling rule) {
        int[] next = Transitions.successors(log);
        double[] rewards = new double[log.rows()];
        Arrays.fill(rewards, Double.NaN);
        for (int row = 0; row < log.steps(); row++) {
            rewards[row] = rule.reward(
                    log.state(row),
                    log.action(row),
                    log.reward(row),
                    next[row] < 0 ? Optional.empty() : Optional.of(log.state(next[row])));
            if (!Double.isFinite(rewards[row])) {
                throw log.error(
                        row, null, "its new reward is " + rewards[row] + ". Give a finite one for every decision.");
            }
        }
        Column column = Column.ofNumbers(KEY, rewards);
        return new Log(
                log.storage().origin(),
                log.storage().columns().with(Role.REWARD, column.name(), column),
                log.storage().layout(),
                log.storage().places());
    }

    /** The log with the cost of each action in its outcome. */
    public static Log net(Log log, Map<String, Double> actionCosts) {
        if (log.outlined().isPresent()) {
            throw new WholeLogNeeded("Charging for actions", log.source());
        }
        double[] costs = new double[log.actions().size()];
        actionCosts.forEach((label, cost) ->
                costs[log.actions().indexOf(log.actionSpelled(label).orElse(label))] =
                        Check.finite(cost, "The cost of " + Text.quote(label)));
        double[] net = new double[log.rows()];
        Arrays.setAll(
                net,
                row -> row < log.steps()
                        ? log.asLogged(log.reward(row) - costs[log.action(row).index()])
                        : Double.NaN);
        Column column = Column.ofNumbers("net " + log.rewardName(), net);
        Columns changed = log.storage().columns().with(Role.REWARD, NET, column);
        return log.with(log.isCost() ? changed.with(Role.COST, NET, column) : changed);
    }
}
