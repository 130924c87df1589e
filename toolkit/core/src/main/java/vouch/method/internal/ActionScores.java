package vouch.method.internal;

import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.log.Log;
import vouch.method.CrossFit;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.policy.Policies;
import vouch.policy.QFunction;

/** For each row and action, a term whose mean is that action's expected reward in the row's state. */
public final class ActionScores {
    private ActionScores() {}

    /**
     * Doubly robust terms from a model that is cross-fitted within this log or, without one, importance-weighted terms.
     */
    public static double[][] of(Log log, @Nullable ValueModel model, Settings settings) {
        double[][] scores = new double[log.steps()][];
        ObjIntConsumer<QFunction> score = (q, row) -> {
            double[] values = q.values(log.state(row)).clone();
            int taken = log.action(row).index();
            values[taken] += (log.reward(row) - values[taken]) / log.propensity(row);
            if (!DoubleStream.of(values).allMatch(Double::isFinite)) {
                throw log.error(
                        row,
                        null,
                        "the model or the weight is not finite here. Check the row's features and its propensity.");
            }
            scores[row] = values;
        };
        Function<Log, QFunction> fit = training ->
                model == null ? (state, action) -> 0 : model.fit(Problem.of(training, Policies.uniform(), settings));
        if (model != null && model.learns() && log.episodes() > 1) {
            CrossFit.run(log, settings, fit, score);
        } else {
            // A single row leaves no other to fit on.
            QFunction given = model != null && model.learns() ? (state, action) -> 0 : fit.apply(log);
            IntStream.range(0, log.steps()).forEach(row -> score.accept(given, row));
        }
        return scores;
    }
}
