package vouch.estimators.internal.weighted;

import vouch.bounds.Sample;
import vouch.core.Obstacle;
import vouch.core.Range;
import vouch.core.Reason;
import vouch.core.Text;
import vouch.method.Diagnostics;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.SeenLimits;
import vouch.method.internal.AdjustedT;
import vouch.method.internal.Clicks;
import vouch.method.internal.Pooling;

/**
 * Tests an assumption that buys an estimator its low variance. If it holds, the estimate agrees with self-normalised
 * importance sampling, which does not need it, so a paired difference far from 0 refutes it. The test needs weights
 * that are worth 100 episodes, and allows for all that a mean weight other than 1 could explain. Where the log is too
 * thin for it, the assumption stands untested.
 */
public final class AssumptionTest {

    private static final double FALSE_ALARM = 1e-4;
    private static final double LEAST_EFFECTIVE_SIZE = 100;

    private AssumptionTest() {}

    /**
     * The estimate with its assumption, and without a guarantee if the log refutes that.
     *
     * @param reference the form that is right whether or not the assumption holds
     */
    public static PointEstimate of(Problem problem, PointEstimate estimate, String assumption, WeightedForm reference) {
        PointEstimate stated = estimate.assuming(assumption);
        if (estimate.terms().isEmpty() || !problem.hasWeights() || problem.isOnPolicy()) {
            return stated;
        }
        Diagnostics diagnostics = problem.diagnostics();
        if (diagnostics.effectiveSampleSize().orElse(0) < LEAST_EFFECTIVE_SIZE || diagnostics.lacksSupport()) {
            return stated;
        }
        PointEstimate plain = new SelfNormalised(problem, reference).estimate();
        if (plain.terms().isEmpty()) {
            return stated;
        }
        double width = SeenLimits.of(problem).returns().width();
        Sample gaps = Pooling.linearised(
                problem, estimate.terms().get().minus(plain.terms().get()));
        Range ends = AdjustedT.interval(gaps, width * diagnostics.maxWeight().orElseThrow(), FALSE_ALARM);
        double slack = width * Math.abs(1 - diagnostics.meanWeight().orElseThrow())
                + 1e-9 * Math.abs(plain.value().orElseThrow());
        return Math.abs(ends.nearest(0)) <= slack
                ? stated
                : stated.obstructedBy(new Obstacle(
                        Reason.NO_GUARANTEE,
                        "The log refutes what this estimator assumes, since weights that do not assume it give "
                                + Text.number(
                                        problem.outline().asLogged(plain.value().orElseThrow()))
                                + ". The assumption is: " + assumption,
                        "Use " + (problem.outline().isSlates() ? "slate-is or slate-wis." : "is, wis or dr.")));
    }

    /** On a log of slates, what a form's weights assume of the clicks. */
    static PointEstimate ofClicks(Problem problem, PointEstimate estimate, WeightedForm form) {
        return !problem.outline().isSlates()
                ? estimate
                : form.whole()
                        ? estimate.assuming(Clicks.ANY)
                        : of(problem, estimate, Clicks.CASCADE, WeightedForm.WHOLE_EPISODES);
    }
}
