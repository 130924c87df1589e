package vouch.api;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bounds;
import vouch.core.VouchException;
import vouch.estimators.Estimators;
import vouch.estimators.Slates;
import vouch.log.Log;
import vouch.method.Estimator;
import vouch.method.Problem;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.safety.internal.SequentialTest;

/** The question "is this policy safe to deploy?". */
public final class Certify extends SafetyQuestion<Certify> {
    private final Log log;
    private @Nullable Policy policy;

    Certify(Log log) {
        this.log = log;
    }

    @Override
    Certify duplicate() {
        Certify copy = new Certify(log);
        copy.policy = policy;
        copy.plan = plan;
        return copy;
    }

    /**
     * Sets the policy. By default it is the one in the log's target columns. It must have been chosen without looking
     * at this log; to choose and test with one log, use {@link Select#thenCertify()}.
     */
    public Certify policy(Policy candidate) {
        return changed(q -> q.policy = candidate);
    }

    /** Runs the safety test. */
    public Certification run() {
        return test(log, candidate());
    }

    /**
     * Starts a test that goes on as episodes arrive, with this log as the first of them. It may be read at any time
     * without losing its finite-sample guarantee. It needs a declared range and logged propensities.
     */
    public Monitor monitor() {
        if (behaviour != null
                || (plan.bound() != null
                        && !plan.bound().name().equals(Bounds.betting().name()))) {
            throw new VouchException(
                    "A monitor stays valid only with logged propensities and the betting bound. Leave out "
                            + "estimatePropensities(...) and bound(...).");
        }
        Estimator estimator =
                Objects.requireNonNullElse(plan.estimator(), log.isSlates() ? Slates.slateIs() : Estimators.pdis());
        Problem first = Problem.of(log, candidate(), settings);
        return new Monitor(first, SequentialTest.start(first, plan.baseline().plus(plan.margin()), estimator));
    }

    /**
     * The range of the value, or of the gain, if something unlogged moved the odds of each action by up to a factor,
     * with the factor that would overturn the result.
     */
    public Sensitivity sensitivity(double factor) {
        return new Sensitivity(
                Problem.of(prepared(log), candidate(), settings),
                plan.baseline().plus(plan.margin()),
                factor);
    }

    private Policy candidate() {
        return policy == null ? Policies.targetOf(log) : policy;
    }
}
