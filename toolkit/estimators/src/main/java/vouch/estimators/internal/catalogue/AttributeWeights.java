package vouch.estimators.internal.catalogue;

import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.Parallel;
import vouch.core.VouchException;
import vouch.core.internal.store.Shipped;
import vouch.estimators.internal.weighted.OwnWeights;
import vouch.log.Items;
import vouch.log.Log;
import vouch.method.Problem;
import vouch.method.Weights;
import vouch.method.internal.LoggingProbabilities;
import vouch.policy.ActionDistribution;
import vouch.policy.Policy;

/**
 * The weights of marginalised importance sampling (MIPS) over the attributes e of the logged action:
 *
 * <pre>  w = π(e | x) / μ(e | x),   each the sum over the actions that have those attributes  </pre>
 *
 * <p>The mean of w r is unbiased if an action affects the reward only through its attributes, and the logging policy
 * covers the policy's attributes, though not its every action. OffCEM weights a model's errors by w, and needs only
 * that the model gets the differences within a cluster right.
 *
 * <p>Saito and Joachims (2022), "Off-Policy Evaluation for Large Action Spaces via Embeddings", arXiv:2202.06317.
 * Saito, Ren and Joachims (2023), "Off-Policy Evaluation for Large Action Spaces via Conjunct Effect Modeling",
 * arXiv:2305.08062.
 *
 * @param logging the logging policy, unless the log's design or columns give it
 */
public record AttributeWeights(Items items, @Nullable Shipped<Policy> logging) implements OwnWeights {

    @Override
    public Weights of(Problem part) {
        Log log = part.log();
        Clusters clusters = clusters(part);
        IntFunction<double[]> logged = logged(part, clusters);
        double[] weights = new double[log.steps()];
        Parallel.forEach("Weighting", weights.length, part.settings().threads(), row -> {
            int cluster = clusters.of[log.action(row).index()];
            weights[row] = clusters.probability(part.distribution(row), cluster) / logged.apply(row)[cluster];
        });
        return Weights.given(weights);
    }

    private Clusters clusters(Problem part) {
        if (part.longestEpisode() > 1) {
            throw new VouchException("Weights over attributes are for single decisions, and "
                    + part.outline().source() + " has longer episodes. Use pdis, dr or drl.");
        }
        return part.sharedByPolicies(items, Clusters.class, () -> new Clusters(items.of(part.log())));
    }

    /** On each row, the logging policy's probability of each cluster. A design's are worked out once. */
    private IntFunction<double[]> logged(Problem part, Clusters clusters) {
        Log log = part.log();
        Optional<double[]> design = logging == null ? design(log) : Optional.empty();
        if (design.isPresent()) {
            double[] totals = clusters.totals(design.get());
            return row -> totals;
        }
        Problem logger = part.withPolicy(LoggingProbabilities.known(log, logging == null ? null : logging.get())
                .orElseThrow(() -> new InvalidLogException(
                        log.source(),
                        -1,
                        "logging_<action>",
                        "there is no such column, and weights over attributes need the logging "
                                + "policy's probability "
                                + "of every action. Add those columns, or give the design with "
                                + "logging(...), or --logging.")));
        return row -> {
            double[] probabilities = logger.distribution(row).probabilities();
            LoggingProbabilities.requireAgreement(
                    log, row, probabilities[log.action(row).index()]);
            return clusters.totals(probabilities);
        };
    }

    /** The declared design, or the uniform one if every propensity is that. */
    private static Optional<double[]> design(Log log) {
        int size = log.actions().size();
        if (!log.design().isEmpty()) {
            return Optional.of(log.design().stream().mapToDouble(p -> p).toArray());
        }
        return log.hasPropensities()
                        && !log.hasActionColumns("logging")
                        && IntStream.range(0, log.steps())
                                .allMatch(row -> Math.abs(log.propensity(row) * size - 1) < 0.01)
                ? Optional.of(
                        DoubleStream.generate(() -> 1.0 / size).limit(size).toArray())
                : Optional.empty();
    }

    @Override
    public double unsupported(Problem part) {
        Clusters clusters = clusters(part);
        IntFunction<double[]> logged = logged(part, clusters);
        boolean constant = logging == null && design(part.log()).isPresent();
        int[] lacking = {};
        double sum = 0;
        for (int row = 0; row < part.steps(); row++) {
            if (row == 0 || !constant) {
                double[] totals = logged.apply(row);
                lacking = IntStream.range(0, totals.length)
                        .filter(cluster -> totals[cluster] == 0)
                        .toArray();
            }
            if (lacking.length > 0) {
                ActionDistribution choice = part.distribution(row);
                sum += IntStream.of(lacking)
                        .mapToDouble(cluster -> clusters.probability(choice, cluster))
                        .sum();
            }
        }
        return sum;
    }
}
