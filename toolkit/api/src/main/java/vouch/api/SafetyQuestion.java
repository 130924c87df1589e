package vouch.api;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bound;
import vouch.estimators.Estimators;
import vouch.estimators.Slates;
import vouch.log.Log;
import vouch.method.Estimator;
import vouch.method.EstimatorBound;
import vouch.method.Problem;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.safety.Baseline;
import vouch.safety.SafetyTest;

/**
 * The settings of a question that ends in a safety test.
 *
 * @param <Q> the kind of question
 */
public abstract class SafetyQuestion<Q extends SafetyQuestion<Q>> extends Question<Q> {
    /** What is tested, and how. */
    record Plan(
            Baseline baseline,
            double margin,
            @Nullable Estimator estimator,
            @Nullable Bound bound) {}

    Plan plan = new Plan(Baseline.of(Policies.loggingPolicy()), 0, null, null);

    SafetyQuestion() {}

    /** Sets the value, or cost, to beat. It must not have been estimated from this log: for that, name a policy. */
    public Q against(double value) {
        return changed(q -> q.plan = new Plan(Baseline.of(value), plan.margin(), plan.estimator(), plan.bound()));
    }

    /** Sets the policy to beat, on the paired difference. By default it is the logging policy. */
    public Q against(Policy baseline) {
        return changed(q -> q.plan = new Plan(Baseline.of(baseline), plan.margin(), plan.estimator(), plan.bound()));
    }

    /** Sets by how much the baseline must be beaten, 0 by default. A negative margin tolerates a loss. */
    public Q margin(double margin) {
        return changed(q -> q.plan = new Plan(plan.baseline(), margin, plan.estimator(), plan.bound()));
    }

    /**
     * Sets the estimator that is tested. By default it is PDIS, or IS for a bandit, or DR under {@link
     * #assumeNoConfounding}.
     */
    public Q with(Estimator estimator) {
        return changed(q -> q.plan = new Plan(plan.baseline(), plan.margin(), estimator, plan.bound()));
    }

    /** Sets the bound. By default it bets on the declared limits or, without them, is the lesser of t and a bet. */
    public Q bound(Bound bound) {
        return changed(q -> q.plan = new Plan(plan.baseline(), plan.margin(), plan.estimator(), bound));
    }

    final Certification test(Log log, Policy policy) {
        Problem problem = Problem.of(prepared(log), policy, settings);
        Baseline baseline = plan.baseline().plus(plan.margin()).on(log);

        Estimator usual = plan.bound() instanceof EstimatorBound own
                ? own.estimator()
                : needsDoublyRobust(problem.outline()) && policy.givesDistribution()
                        ? Estimators.doublyRobust()
                        : importanceSampling(problem);
        Estimator estimator = Objects.requireNonNullElse(plan.estimator(), usual);
        return new Certification(problem, baseline, SafetyTest.run(problem, baseline, estimator, plan.bound()));
    }

    /**
     * Per-decision weights, unless the log holds slates, or a declared range of the returns is tighter than the rewards
     * imply.
     */
    static Estimator importanceSampling(Problem problem) {
        if (problem.outline().isSlates()) {
            return Slates.slateIs();
        }
        boolean stepwise = problem.longestEpisode() > 1
                && problem.possibleReturns().low()
                        == problem.returnsFromRewards().low();
        return stepwise ? Estimators.pdis() : Estimators.is();
    }
}
