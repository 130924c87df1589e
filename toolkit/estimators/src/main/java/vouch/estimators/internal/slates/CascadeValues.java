package vouch.estimators.internal.slates;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import vouch.estimators.Models;
import vouch.log.Action;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.LogRow;
import vouch.log.State;
import vouch.log.internal.table.Columns;
import vouch.log.internal.table.LogFacts;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.policy.Policy;
import vouch.policy.QFunction;

/**
 * The model of Cascade-DR: from the last position up, it regresses what a position and those below it earn on the
 * context, its item and the items above it. Doubly robust over it is unbiased if no reward depends on the items below.
 *
 * <p>Kiyohara and others (2022), "Doubly Robust Off-Policy Evaluation for Ranking Policies under the Cascade Behavior
 * Model", arXiv:2202.01562.
 */
public record CascadeValues(Regressor regressor) implements ValueModel {

    @Override
    public QFunction fit(Problem problem) {
        Log log = problem.log();
        Policy original =
                state -> problem.distribution(state.origin().orElseThrow().row());
        QFunction fitted = Models.fittedQ(regressor)
                .fit(problem.withLog(withItemsAbove(log)).withPolicy(original));
        return new QFunction() {
            @Override
            public double value(State state, Action action) {
                return fitted.value(widened(state), action);
            }

            @Override
            public double[] values(State state) {
                return fitted.values(widened(state));
            }
        };
    }

    private static State widened(State state) {
        LogRow origin = state.origin().orElseThrow();
        return withItemsAbove(origin.log()).state(origin.row());
    }

    /** The log with a category for the item one place up, one for that two places up, and so on. */
    private static Log withItemsAbove(Log log) {
        return LogFacts.of(log, CascadeValues.class, Log.class, () -> {
            Columns columns = log.storage().columns();
            Map<String, Column> more = new LinkedHashMap<>(columns.byKey);
            List<String> features = new ArrayList<>(columns.schema.features());
            for (int up = 1; up <= 3; up++) {
                int distance = up;
                String key = "(item " + up + " up)";
                int[] codes = IntStream.range(0, log.rows())
                        .map(row -> row < log.steps() && log.step(row) >= distance
                                ? log.action(row - distance).index()
                                : -1)
                        .toArray();
                more.put(key, Column.ofCodes(key, codes, log.actions().names()));
                features.add(key);
            }
            return log.with(new Columns(columns.schema.withFeatures(features), more));
        });
    }

    @Override
    public String name() {
        return regressor.name() + " with the three items above";
    }
}
