package vouch.learning;

import java.util.List;
import java.util.OptionalDouble;
import vouch.core.Guarantee;
import vouch.method.Curve;
import vouch.policy.Policy;

/**
 * What a {@link BehaviourSearch} found.
 *
 * @param value the estimate
 * @param standardError its standard error; empty if a model was fitted on the same episodes
 * @param guarantee how far a normal interval from that error can be relied on
 * @param episodes the number of episodes that were run
 * @param behaviour the policy that would collect the next batch
 * @param curves by batch: the "variance" of one episode's estimate, and the "estimate" so far
 * @param warnings what undermines the answer, in plain words
 */
public record Measured(
        double value,
        OptionalDouble standardError,
        Guarantee guarantee,
        long episodes,
        Policy behaviour,
        List<Curve> curves,
        List<String> warnings) {
    /** Copies the lists. */
    public Measured {
        curves = List.copyOf(curves);
        warnings = List.copyOf(warnings);
    }
}
