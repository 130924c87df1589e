package vouch.estimators.internal.weighted;

import vouch.log.Log;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.internal.Theorem;

/**
 * Importance sampling: the mean over episodes of
 *
 * <pre>
 *   IS   = w_T Σ γ^t r_t,   w_t = Π_(k ≤ t) π(a_k | s_k) / μ(a_k | s_k)
 *   PDIS = Σ γ^t w_t r_t
 * </pre>
 *
 * <p>Both are unbiased if the propensities μ are true and μ is positive wherever π is. Their variance can grow
 * exponentially with the horizon. The weighted forms, WIS and PDWIS, divide each weight by its mean over the episodes,
 * in which an episode that has ended keeps its last one. They are consistent.
 *
 * <p>Precup, Sutton and Singh (2000), "Eligibility Traces for Off-Policy Policy Evaluation".
 */
public final class ImportanceSampling {
    private ImportanceSampling() {}

    /** The term of each episode, as the formula has it. The tests hold {@link #estimate} to this. */
    static double[] plainTerms(Problem problem, boolean perDecision) {
        Log log = problem.log();
        double[] terms = new double[log.episodes()];
        for (int e = 0; e < terms.length; e++) {
            double weight = 1;
            double sum = 0;
            for (int row = log.start(e); row < log.end(e); row++) {
                weight *= problem.probability(row) / log.propensity(row);
                sum += Math.pow(problem.discount(), log.step(row)) * weight * log.reward(row);
            }
            terms[e] = perDecision ? sum : weight * log.discountedReturn(e, problem.discount());
        }
        return terms;
    }

    /** The fast path, in parallel, on a stream too, and with the terms that finite-sample bounds need. */
    public static PointEstimate estimate(Problem problem, WeightedForm form) {
        PointEstimate estimate = WeightedMean.estimate(problem, form, WeightRule.PLAIN, Theorem.IMPORTANCE_SAMPLING);
        return AssumptionTest.ofClicks(problem, estimate.withBoundedTerms(new ShiftedTerms(problem, form)), form);
    }

    /** WIS or PDWIS. */
    public static PointEstimate weighted(Problem problem, WeightedForm form) {
        return AssumptionTest.ofClicks(problem, new SelfNormalised(problem, form).estimate(), form);
    }
}
