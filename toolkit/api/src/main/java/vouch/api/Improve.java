package vouch.api;

import java.util.List;
import vouch.log.Log;
import vouch.policy.Policy;
import vouch.safety.PolicyFamily;
import vouch.safety.Thresholds;

/** The question "is there a better policy, and can that be shown?". It starts by naming the policies to search. */
public final class Improve {
    private final Log log;

    Improve(Log log) {
        this.log = log;
    }

    /** Searches the cutoffs on one score, such as {@code thresholdsOn("age")}. */
    public ImproveCutoff over(Thresholds thresholds) {
        return new ImproveCutoff(log, thresholds);
    }

    /** Searches policies with real parameters, such as {@code softmaxPolicies()}. */
    public ImproveBySearch over(PolicyFamily family) {
        return new ImproveBySearch(log, family);
    }

    /** Picks from a list of candidates one that respects guardrails on several outcomes. */
    public ImproveWithGuardrails over(List<Policy> candidates) {
        return new ImproveWithGuardrails(log, List.copyOf(candidates));
    }

    @Override
    public String toString() {
        return "Improve: a question that has not been asked yet. Add .over(...) and .run() to get the answer.";
    }
}
