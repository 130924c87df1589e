package vouch.api;

import org.jspecify.annotations.Nullable;
import vouch.log.Log;
import vouch.policy.Policies;
import vouch.policy.Policy;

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
        return test(log, policy == null ? Policies.targetOf(log) : policy);
    }
}
