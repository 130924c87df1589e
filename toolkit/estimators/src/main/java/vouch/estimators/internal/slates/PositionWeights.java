package vouch.estimators.internal.slates;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.Parallel;
import vouch.core.VouchException;
import vouch.core.internal.store.Shipped;
import vouch.estimators.internal.weighted.OwnWeights;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.internal.checks.Validation;
import vouch.log.internal.table.ProbabilityColumns;
import vouch.method.Problem;
import vouch.method.Weights;
import vouch.method.internal.LoggingProbabilities;
import vouch.policy.Policies;
import vouch.policy.Policy;

/**
 * Position-wise weights: on each row, the ratio of the two policies' probabilities of its item in its place, whatever
 * stands above.
 *
 * <pre>  V = mean over slates of Σ_k r_k π(a_k at k) / μ(a_k at k)  </pre>
 *
 * <p>It is unbiased if a position's reward depends on its own item and place alone.
 *
 * <p>Li and others (2018), "Offline Evaluation of Ranking Policies with Click Models", arXiv:1804.10488.
 *
 * @param logging the logging policy, if the log does not hold its marginal propensities
 */
public record PositionWeights(@Nullable Shipped<Policy> logging) implements OwnWeights {

    public static final String LOGGED = "marginal_propensity";

    @Override
    public Weights of(Problem part) {
        double[] weights = target(part);
        double[] logged = logged(part);
        Arrays.setAll(weights, row -> weights[row] / logged[row]);
        return Weights.given(weights);
    }

    /** The column that holds a policy's marginal probabilities, if it is known only by columns. */
    private static String columnOf(Policy policy) {
        return policy instanceof ProbabilityColumns.Source source
                ? source.prefix()
                        .or(source::column)
                        .map(name -> name.replaceFirst("(?i)_(probability|marginal)$", "") + "_marginal")
                        .orElse(Policies.TARGET_MARGINAL)
                : Policies.TARGET_MARGINAL;
    }

    /** Whether a problem has all that these weights need. */
    public static boolean suit(Problem problem) {
        Log log = problem.outline();
        return log.hasColumn(LOGGED)
                && (SlateDistribution.isKnown(problem.policy()) || log.hasColumn(columnOf(problem.policy())));
    }

    /** The policy's probability of each row's item in its place. */
    static double[] target(Problem part) {
        Log log = part.log();
        return SlateDistribution.isKnown(part.policy())
                ? ofLoggedItems(
                        part,
                        slate -> new SlateDistribution(log, part.policy(), slate)
                                .marginals(part.settings().seed()))
                : column(log, columnOf(part.policy()), 0, "the policy's");
    }

    /** The logging policy's. */
    double[] logged(Problem part) {
        Log log = part.log();
        if (logging != null) {
            LoggingProbabilities.of(part, logging.get());
            return ofLoggedItems(
                    part,
                    slate -> new SlateDistribution(log, logging.get(), slate)
                            .exactMarginals()
                            .orElseThrow(
                                    () -> new VouchException("The logging policy has too many slates to list. Add its "
                                            + "probability of each item in its place as the column " + LOGGED + ".")));
        }
        if (!log.hasColumn(LOGGED) && isUniform(log)) {
            return DoubleStream.generate(() -> 1.0 / log.actions().size())
                    .limit(log.steps())
                    .toArray();
        }
        return column(log, LOGGED, Double.MIN_VALUE, "the logging policy's");
    }

    /** Whether every propensity is that of a uniformly random ranking of all the items. */
    static boolean isUniform(Log log) {
        return log.hasPropensities()
                && !log.hasActionColumns("allowed")
                && IntStream.range(0, log.steps())
                        .allMatch(row ->
                                Math.abs(log.propensity(row) * (log.actions().size() - log.step(row)) - 1) < 0.01);
    }

    private static double[] ofLoggedItems(Problem part, IntFunction<double[][]> marginals) {
        Log log = part.log();
        double[] own = new double[log.steps()];
        Parallel.forEach("Ranking", log.episodes(), part.settings().threads(), slate -> {
            double[][] all = marginals.apply(slate);
            IntStream.range(log.start(slate), log.end(slate))
                    .forEach(
                            row -> own[row] = all[log.step(row)][log.action(row).index()]);
        });
        return own;
    }

    private static double[] column(Log log, String name, double least, String whose) {
        if (!log.hasColumn(name)) {
            throw new InvalidLogException(
                    log.source(),
                    -1,
                    name,
                    "there is no such column. Position-wise weights need " + whose + " probability of each row's item "
                            + "in its place, whatever stands above it. Add it, or use cascade-is.");
        }
        Column column = log.column(name);
        return IntStream.range(0, log.steps())
                .mapToDouble(row -> {
                    double value = log.number(row, column);
                    if (!(value >= least && value <= 1)) {
                        throw log.error(
                                row,
                                column.name(),
                                Validation.found(column, row) + ", but " + whose
                                        + " probability of the item in its place must be "
                                        + (least > 0 ? "above 0 and at most 1" : "from 0 to 1")
                                        + ". Export it again, unrounded.");
                    }
                    return value;
                })
                .toArray();
    }
}
