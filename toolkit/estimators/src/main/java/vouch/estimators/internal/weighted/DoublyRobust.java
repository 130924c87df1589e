package vouch.estimators.internal.weighted;

import vouch.estimators.internal.values.ActionValues;
import vouch.log.Log;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.ValueModel;
import vouch.method.internal.Theorem;

/**
 * The doubly robust estimator: a model's value, corrected by importance sampling of the model's own errors. It is the
 * mean over episodes of V₀, where
 *
 * <pre> V_t = v_t + ρ_t (r_t + γ V_(t+1) − q_t),   ρ_t = π(a_t | s_t) / μ(a_t | s_t) </pre>
 *
 * <p>q_t is the model's value of the logged action, and v_t its mean under π. After the last step V is 0, or the
 * model's v where the episode was cut short. The weighted form, WDR, unrolls this to v₀ + Σ γ^t w_t (r_t − q_t + γ
 * v_(t+1)) and divides each weight w_t = ρ₀ ⋯ ρ_t by its mean over the episodes.
 *
 * <p>It is unbiased whatever the model, if the propensities μ are true, μ is positive wherever π is, and the model was
 * fitted on other units, which cross-fitting sees to. The better the model, the less its variance. WDR is consistent.
 *
 * <p>Dudík, Langford and Li (2011), "Doubly Robust Policy Evaluation and Learning", arXiv:1103.4601. Jiang and Li
 * (2016), "Doubly Robust Off-policy Value Evaluation for Reinforcement Learning", arXiv:1511.03722. Thomas and
 * Brunskill (2016), "Data-Efficient Off-Policy Policy Evaluation for Reinforcement Learning", arXiv:1604.00923.
 */
public final class DoublyRobust {
    private DoublyRobust() {}

    /** V₀ of each episode, as the formula has it. The tests hold {@link #estimate} to this. */
    static double[] plainTerms(Problem problem, ValueModel model) {
        Log log = problem.log();
        ActionValues values = ActionValues.crossFitted(problem, model);
        double[] terms = new double[log.episodes()];
        for (int e = 0; e < terms.length; e++) {
            double value = problem.isCutShort(e) && log.finalRow(e).isPresent()
                    ? values.expected(log.finalRow(e).getAsInt())
                    : 0;
            for (int row = log.end(e) - 1; row >= log.start(e); row--) {
                double ratio = problem.probability(row) / log.propensity(row);
                value = values.expected(row)
                        + ratio * (log.reward(row) + problem.discount() * value - values.logged(row));
            }
            terms[e] = value;
        }
        return terms;
    }

    /** The fast path: the unrolled sum, in parallel, on a stream too, and with weights that cannot overflow. */
    public static PointEstimate estimate(Problem problem, ValueModel model) {
        WeightedForm form = WeightedForm.doublyRobust(model);
        return AssumptionTest.ofClicks(
                problem, WeightedMean.estimate(problem, form, WeightRule.PLAIN, Theorem.DOUBLY_ROBUST), form);
    }

    /** WDR. */
    public static PointEstimate weighted(Problem problem, ValueModel model) {
        WeightedForm form = WeightedForm.doublyRobust(model);
        return AssumptionTest.ofClicks(problem, new SelfNormalised(problem, form).estimate(), form);
    }
}
