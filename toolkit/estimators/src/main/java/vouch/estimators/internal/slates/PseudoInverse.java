package vouch.estimators.internal.slates;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Sample;
import vouch.core.Parallel;
import vouch.core.VouchException;
import vouch.core.internal.math.Hash;
import vouch.core.internal.math.Vectors;
import vouch.core.internal.store.Shipped;
import vouch.log.Log;
import vouch.log.internal.table.UnitSizes;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.internal.LoggingProbabilities;
import vouch.method.internal.Pooling;
import vouch.method.internal.Terms;
import vouch.method.internal.Theorem;
import vouch.policy.Policy;

/**
 * The pseudo-inverse estimator, which needs only each slate's total reward R. With 1_s the indicator of the items of
 * slate s in their places, and q its mean under the policy,
 *
 * <pre>  V = mean of R qᵀ Γ⁺ 1_s,   Γ = E_μ[1_s 1_sᵀ]  </pre>
 *
 * <p>It is unbiased if the expected total is a sum of effects, one for each item in its place. Weights can be negative,
 * so its guarantee is asymptotic. Γ needs the whole logging policy, but has a closed form for uniform rankings of K of
 * m items, and for positions that are filled independently:
 *
 * <pre>
 *   uniform:      1 + (m − 1) [Σ_k (q_k(s_k) − 1/m) + Σ_j Σ_k (q_j(s_k) − 1/m) / (m − K)]
 *   independent:  1 − K + Σ_k q_k(s_k) / μ_k(s_k)
 * </pre>
 *
 * <p>Swaminathan and others (2017), "Off-policy evaluation for slate recommendation", arXiv:1605.04812.
 *
 * @param logging the logging policy, unless it has one of those two forms
 */
public record PseudoInverse(@Nullable Shipped<Policy> logging) implements Serializable {

    private static final int MOST_INDICATORS = 400;

    public PointEstimate estimate(Problem problem) {
        if (problem.discount() != 1) {
            throw new VouchException("The pseudo-inverse estimator weighs a slate's total, so it takes no discount.");
        }
        Sample terms = Terms.sample(problem, part -> {
            double[] weights = weights(part);
            return IntStream.range(0, weights.length)
                    .mapToDouble(slate -> weights[slate] * part.log().discountedReturn(slate, 1))
                    .toArray();
        });
        double squares =
                problem.reduce(part -> Vectors.dot(weights(part), weights(part)), Double::sum) / problem.episodes();
        return PointEstimate.of(Pooling.mean(problem, terms))
                .withTerms(() -> terms)
                .justifiedBy(Theorem.REWEIGHTED)
                .withOwnWeights(squares, UnitSizes.of(problem).effectiveUnits() / Math.max(1, squares));
    }

    private double[] weights(Problem part) {
        return part.shared(this, double[].class, () -> {
            Log log = part.log();
            IntStream slates = IntStream.range(0, log.episodes());
            if (part.isOnPolicy()) {
                return slates.mapToDouble(slate -> 1).toArray();
            }
            if (logging != null) {
                LoggingProbabilities.of(part, logging.get());
                Map<Long, RealMatrix> inverses = new HashMap<>();
                return slates.mapToDouble(slate -> general(part, slate, logging.get(), inverses))
                        .toArray();
            }
            if (PositionWeights.isUniform(log)) {
                return slates.mapToDouble(slate -> uniform(part, slate)).toArray();
            }
            return independent(part);
        });
    }

    private static double[][] marginals(Problem part, int slate) {
        if (!SlateDistribution.isKnown(part.policy())) {
            throw new VouchException(
                    "The pseudo-inverse estimator needs the policy's probability of each logged item in "
                            + "every place, which columns of probabilities do not hold. Give its scores, with "
                            + "plackettLuce(prefix) "
                            + "or topK(prefix), or --target plackett-luce:PREFIX.");
        }
        return new SlateDistribution(part.log(), part.policy(), slate)
                .marginals(part.settings().seed());
    }

    private static double uniform(Problem part, int slate) {
        Log log = part.log();
        double[][] target = marginals(part, slate);
        double items = log.actions().size();
        double own = 0;
        double anywhere = 0;
        for (int k = 0; k < target.length; k++) {
            int item = log.action(log.start(slate) + k).index();
            own += target[k][item] - 1 / items;
            anywhere += Stream.of(target)
                    .mapToDouble(place -> place[item] - 1 / items)
                    .sum();
        }
        return 1 + (items - 1) * (own + (target.length < items ? anywhere / (items - target.length) : 0));
    }

    private static double[] independent(Problem part) {
        Log log = part.log();
        double[] logged = new PositionWeights(null).logged(part);
        for (int row = 0; row < log.steps(); row++) {
            if (Math.abs(log.propensity(row) / logged[row] - 1) > 0.01) {
                throw log.error(
                        row,
                        PositionWeights.LOGGED,
                        "it differs from the propensity, so the positions were not filled independently, and the "
                                + "pseudo-inverse estimator needs the whole logging policy. Give it with "
                                + "pseudoInverse(logging), or --logging-policy, or use position-is.");
            }
        }
        double[] target = PositionWeights.target(part);
        return IntStream.range(0, log.episodes())
                .mapToDouble(slate -> 1
                        + IntStream.range(log.start(slate), log.end(slate))
                                .mapToDouble(row -> target[row] / logged[row] - 1)
                                .sum())
                .toArray();
    }

    /** Slates of one context share their Γ, and so its pseudo-inverse. */
    private static double general(Problem part, int slate, Policy logging, Map<Long, RealMatrix> inverses) {
        Parallel.checkInterrupt();
        Log log = part.log();
        int items = log.actions().size();
        int size = items * (log.end(slate) - log.start(slate));
        double[][] moments = new double[size <= MOST_INDICATORS ? size : 0][size];
        boolean listed = moments.length > 0
                && new SlateDistribution(log, logging, slate).enumerate((shown, probability) -> {
                    for (int j = 0; j < shown.length; j++) {
                        for (int k = 0; k < shown.length; k++) {
                            moments[j * items + shown[j]][k * items + shown[k]] += probability;
                        }
                    }
                });
        if (!listed) {
            throw new VouchException("The logging policy has too many slates to list, so the pseudo-inverse estimator "
                    + "cannot be had. Use position-is, or log uniformly random rankings.");
        }
        if (inverses.size() > 64) {
            inverses.clear();
        }
        RealMatrix inverse = inverses.computeIfAbsent(
                Hash.mix(0, MathArrays.concatenate(moments)),
                unused -> new SingularValueDecomposition(MatrixUtils.createRealMatrix(moments))
                        .getSolver()
                        .getInverse());
        double[] pulled = inverse.preMultiply(MathArrays.concatenate(marginals(part, slate)));
        return IntStream.range(log.start(slate), log.end(slate))
                .mapToDouble(
                        row -> pulled[log.step(row) * items + log.action(row).index()])
                .sum();
    }
}
