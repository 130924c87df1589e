package vouch.api;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import vouch.core.Guarantee;
import vouch.core.Provenance;
import vouch.policy.Policy;
import vouch.safety.Verdict;

/** The policy to use: a new one that passed its test, or else the baseline. */
public abstract sealed class Improvement extends Result
        permits CutoffImprovement, SearchImprovement, GuardedImprovement, ImprovementLoop {
    private final Policy policy;
    private final boolean improved;
    private final Guarantee guarantee;

    Improvement(Provenance provenance, List<String> notes, Policy policy, boolean improved, Guarantee guarantee) {
        super(provenance, notes);
        this.policy = policy;
        this.improved = improved;
        this.guarantee = guarantee;
    }

    /** The policy to use. */
    public final Policy policy() {
        return policy;
    }

    /** Whether that is a new one. If not, the log held too little evidence for any. */
    public final boolean isImproved() {
        return improved;
    }

    /** How far the chance δ of wrongly adopting a policy can be relied on. */
    public final Guarantee guarantee() {
        return guarantee;
    }

    final String title() {
        return (improved ? "Adopted: " : "Baseline kept: ") + policy.name();
    }

    /** The keys that the JSON of every improvement starts with. */
    final Map<String, @Nullable Object> outcome() {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("verdict", improved ? Verdict.CERTIFIED : Verdict.NOT_CERTIFIED);
        json.put("policy", policy.name());
        json.put("guarantee", guarantee);
        return json;
    }

    @Override
    final Optional<Policy> chosen() {
        return Optional.of(policy);
    }
}
