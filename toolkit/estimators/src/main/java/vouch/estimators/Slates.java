package vouch.estimators;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.internal.Internal;
import vouch.core.internal.store.Shipped;
import vouch.estimators.internal.slates.CascadeValues;
import vouch.estimators.internal.slates.PositionWeights;
import vouch.estimators.internal.slates.PseudoInverse;
import vouch.estimators.internal.weighted.AssumptionTest;
import vouch.estimators.internal.weighted.OwnWeights;
import vouch.estimators.internal.weighted.Reweighted;
import vouch.estimators.internal.weighted.WeightedForm;
import vouch.log.Log;
import vouch.method.Estimator;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.method.internal.Clicks;
import vouch.policy.Policy;

/**
 * Estimators for ranked lists. A slate is an episode with a row for each position, and its value is the mean total
 * reward of a slate. ρ is the ratio of the two policies' probabilities of a row's item, given the items above it.
 *
 * <p>They trade variance for an assumption about the clicks. Each result states its own, and loses its guarantee if the
 * log refutes it.
 */
public final class Slates {

    private Slates() {}

    private static Estimator ofSlates(String name, Estimator estimator) {
        return Estimators.weighted(name, problem -> {
            Log log = problem.outline();
            if (!log.isSlates()) {
                throw new InvalidLogException(
                        log.source(),
                        -1,
                        "slate",
                        "there is no such column, and " + name + " is for ranked lists. Name the column that tells "
                                + "them apart with slate(...), or --column slate=NAME.");
            }
            return estimator.estimate(problem);
        });
    }

    /** Standard importance sampling: mean((Π ρ) Σ r). It assumes nothing of the clicks, and has the most variance. */
    public static Estimator slateIs() {
        return ofSlates("slate-is", Estimators.is());
    }

    /** Its self-normalised form. */
    public static Estimator slateWis() {
        return ofSlates("slate-wis", Estimators.wis());
    }

    /**
     * Cascade importance sampling: mean(Σ_k (Π of ρ up to k) r_k). It assumes that no reward depends on the items
     * below. McInerney and others (2020), "Counterfactual Evaluation of Slate Recommendations with Sequential Reward
     * Interactions", arXiv:2007.12986.
     */
    public static Estimator cascadeIs() {
        return ofSlates("cascade-is", Estimators.pdis());
    }

    /** Its form that is self-normalised at each position. */
    public static Estimator cascadeWis() {
        return ofSlates("cascade-wis", Estimators.pdwis());
    }

    /** Cascade-DR over linear regression, under the same assumption. */
    public static Estimator cascadeDr() {
        return cascadeDr(Models.linear());
    }

    /** Cascade-DR over another regressor, which sees the context, the item and the three items above it. */
    public static Estimator cascadeDr(Regressor regressor) {
        return cascadeDr(new CascadeValues(regressor));
    }

    /** Cascade-DR over any model of what a position and those below it earn. */
    public static Estimator cascadeDr(ValueModel model) {
        return ofSlates("cascade-dr", Estimators.doublyRobust(model));
    }

    /**
     * Position-wise importance sampling, which assumes that a reward depends on its own item and place alone. It takes
     * the column marginal_propensity, unless the rankings were uniformly random. For a policy that is known only by
     * columns it takes target_marginal too.
     */
    public static Estimator positionIs() {
        return positionWise("position-is", null, Reweighted::plain);
    }

    /** The same with the marginal propensities worked out from the logging policy. */
    public static Estimator positionIs(Policy logging) {
        return positionWise("position-is", logging, Reweighted::plain);
    }

    /** Its form that is self-normalised at each position. */
    public static Estimator positionWis() {
        return positionWise("position-wis", null, Reweighted::selfNormalised);
    }

    /** The same with the marginal propensities worked out from the logging policy. */
    public static Estimator positionWis(Policy logging) {
        return positionWise("position-wis", logging, Reweighted::selfNormalised);
    }

    private static Estimator positionWise(
            String name, @Nullable Policy logging, BiFunction<Problem, OwnWeights, PointEstimate> form) {
        OwnWeights weights = new PositionWeights(logging == null ? null : new Shipped<>(Policy.class, logging));
        return ofSlates(
                name,
                problem -> AssumptionTest.of(
                        problem, form.apply(problem, weights), Clicks.INDEPENDENT, WeightedForm.PER_DECISION));
    }

    /**
     * The pseudo-inverse estimator, which needs only a slate's total reward, and assumes that it is a sum over the
     * positions. This form is for uniformly random rankings, and for positions that were filled independently.
     */
    public static Estimator pseudoInverse() {
        return pseudoInverse(new PseudoInverse(null));
    }

    /** The same under any logging policy with few enough slates to list. */
    public static Estimator pseudoInverse(Policy logging) {
        return pseudoInverse(new PseudoInverse(new Shipped<>(Policy.class, logging)));
    }

    private static Estimator pseudoInverse(PseudoInverse weights) {
        return ofSlates(
                "pseudo-inverse",
                problem -> AssumptionTest.of(
                        problem, weights.estimate(problem), Clicks.ADDITIVE, WeightedForm.WHOLE_EPISODES));
    }

    /** Those that a problem has the columns for, from the fewest assumptions to the most. */
    @Internal
    public static List<Estimator> usualFor(Problem problem) {
        List<Estimator> usual = new ArrayList<>();
        if (problem.hasWeights() || !PositionWeights.suit(problem)) {
            usual.addAll(List.of(slateIs(), slateWis(), cascadeIs(), cascadeWis()));
            usual.addAll(
                    problem.policy().givesDistribution() && !problem.isStreamed() ? List.of(cascadeDr()) : List.of());
        }
        usual.addAll(PositionWeights.suit(problem) ? List.of(positionIs(), positionWis()) : List.of());
        return usual;
    }
}
