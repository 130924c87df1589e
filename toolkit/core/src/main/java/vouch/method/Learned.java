package vouch.method;

import java.util.List;
import vouch.policy.Policy;

/**
 * What a learner returns.
 *
 * @param policy the policy
 * @param curves how training went, the most telling curve first
 * @param warnings what undermines the policy, in plain words
 */
public record Learned(Policy policy, List<Curve> curves, List<String> warnings) {
    /** Copies the lists. */
    public Learned {
        curves = List.copyOf(curves);
        warnings = List.copyOf(warnings);
    }
}
