package vouch.safety;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import vouch.internal.Check;
import vouch.internal.Text;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** What a policy must beat: a number, or another policy. */
public final class Baseline {
    private final @Nullable Policy policy;
    private final double threshold;

    private Baseline(@Nullable Policy policy, double threshold) {
        this.policy = policy;
        this.threshold = threshold;
    }

    /** A value fixed beforehand. It must not have been estimated from the episodes that the test uses. */
    public static Baseline of(double value) {
        return new Baseline(null, Check.finite(value, "The baseline"));
    }

    /** A policy. Its value is uncertain too, so the test is on the paired difference. */
    public static Baseline of(Policy policy) {
        return new Baseline(policy, 0);
    }

    /** This baseline raised by a margin. A negative margin asks only that the policy lose less than that. */
    public Baseline plus(double margin) {
        return new Baseline(policy, threshold + Check.finite(margin, "The margin"));
    }

    /** The baseline policy, if it is one. */
    public Optional<Policy> policy() {
        return Optional.ofNullable(policy);
    }

    /** What the lower bound must exceed: the number, or for a policy the margin. */
    public double threshold() {
        return threshold;
    }

    @Override
    public String toString() {
        if (policy == null) {
            return rounded(threshold);
        }
        String name = policy.equals(Policies.loggingPolicy()) ? "the logging policy" : policy.name();
        return threshold == 0 ? name : name + (threshold > 0 ? " plus " : " minus ") + rounded(Math.abs(threshold));
    }

    /** Keeps the digits that someone would type, and drops those that arithmetic leaves behind. */
    private static String rounded(double value) {
        return Text.exact(new BigDecimal(value).round(new MathContext(10)).doubleValue());
    }
}
