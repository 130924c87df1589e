package vouch.method;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.Guarantee;
import vouch.core.NoEvidenceException;
import vouch.core.Obstacle;
import vouch.core.Range;
import vouch.core.Text;

/** An estimator's answer, with its interval and how far that can be relied on. On a log of costs, a value is a cost. */
public final class Estimate {
    static final String EFFECTIVE_SIZE = "effectiveSampleSize";

    private final String estimator;
    private final OptionalDouble value;
    private final Range limits;
    private final Basis basis;
    private final Remarks remarks;

    /** Whether the value and the limits, which are held as rewards, are shown as costs. */
    private final boolean cost;

    private @Nullable Evidence evidence;
    private @Nullable Sides sides;

    /** What there is to say of the computation. */
    record Remarks(Map<String, Object> details, List<String> warnings, List<String> features) {}

    /**
     * The two values behind a gain.
     *
     * @param policy the policy's estimated value, or cost
     * @param baseline the baseline's
     */
    public record Sides(double policy, double baseline) {}

    Estimate(String estimator, OptionalDouble value, Range limits, Basis basis, Remarks remarks, boolean cost) {
        this.estimator = estimator;
        this.value = value;
        this.limits = limits;
        this.basis = basis;
        this.remarks = remarks;
        this.cost = cost;
    }

    private Estimate copy(String name, boolean asCost) {
        Estimate copy = new Estimate(name, value, limits, basis, remarks, asCost);
        copy.evidence = evidence;
        copy.sides = sides;
        return copy;
    }

    Estimate restingOn(Evidence used) {
        Estimate copy = copy(estimator, cost);
        copy.evidence = used;
        return copy;
    }

    Estimate between(double policy, double baseline) {
        Estimate copy = copy(estimator, cost);
        copy.sides = new Sides(policy, baseline);
        return copy;
    }

    /** The same with an interval that takes in another's, and a warning if that widens it by a tenth. */
    Estimate covering(Estimate other, String warning) {
        if (other.limits.equals(Range.ALL)) {
            return this;
        }
        Range both =
                new Range(Math.min(limits.low(), other.limits.low()), Math.max(limits.high(), other.limits.high()));
        List<String> said = both.width() > 1.1 * limits.width()
                ? Stream.concat(warnings().stream(), Stream.of(warning)).toList()
                : warnings();
        return new Estimate(estimator, value, both, basis, new Remarks(details(), said, features()), cost);
    }

    Estimate voidedBy(Obstacle obstacle) {
        Estimate voided = new Estimate(estimator, value, limits, Basis.none(basis.bound(), obstacle), remarks, cost);
        voided.sides = sides;
        return voided;
    }

    Estimate named(String name) {
        return copy(name, cost);
    }

    /** Whether it is a cost, so that less is better and a one-sided bound is an upper one. A gain never is. */
    public boolean isCost() {
        return cost;
    }

    /** The same estimate with more being better: a cost negated, and anything else as it is. */
    public Estimate asReward() {
        return cost ? copy(estimator, false) : this;
    }

    /** The two values whose difference it is; empty unless it is a gain. */
    public Optional<Sides> sides() {
        return Optional.ofNullable(sides);
    }

    /** Why it has no guarantee; empty if it has one. */
    public Optional<Obstacle> obstacle() {
        return Optional.ofNullable(basis.obstacle());
    }

    /** The effective sample size under the estimator's own weights; empty if it uses the plain ones, or none. */
    public OptionalDouble effectiveSampleSize() {
        return details().get(EFFECTIVE_SIZE) instanceof Double size ? OptionalDouble.of(size) : OptionalDouble.empty();
    }

    /** The columns that its models saw. */
    public List<String> features() {
        return remarks.features();
    }

    private Range shown() {
        return cost ? limits.negated() : limits;
    }

    /** What a one-sided bound was computed from, in rewards; empty for an interval, or where there is no such bound. */
    public Optional<Evidence> evidence() {
        return Optional.ofNullable(evidence);
    }

    /** The estimator's name. */
    public String estimator() {
        return estimator;
    }

    /** Whether there is a number. If not, the warnings say why. */
    public boolean hasValue() {
        return value.isPresent();
    }

    /**
     * The estimated value.
     *
     * @throws NoEvidenceException if the log gives none
     */
    public double value() {
        double reward = value.orElseThrow(() ->
                new NoEvidenceException("There is no " + estimator + " estimate. " + String.join(" ", warnings())));
        return cost ? 0 - reward : reward;
    }

    /** The lower end of the interval, if it has one. */
    public OptionalDouble lower() {
        return finite(shown().low());
    }

    /** The upper end of the interval, if it has one. */
    public OptionalDouble upper() {
        return finite(shown().high());
    }

    /** The name of the bound that gave the interval, if any did. */
    public Optional<String> bound() {
        return Optional.ofNullable(basis.bound());
    }

    /** How far the interval can be relied on. */
    public Guarantee guarantee() {
        return basis.guarantee();
    }

    /** What the guarantee rests on, and with or without one, what the estimator itself assumes. */
    public List<String> assumptions() {
        return basis.assumptions();
    }

    /** Facts about the computation, such as a tuned parameter, the model, or FQE's residual. */
    public Map<String, Object> details() {
        return remarks.details();
    }

    /** What undermines this estimate in particular. Those about the log as a whole are in the diagnostics. */
    public List<String> warnings() {
        return remarks.warnings();
    }

    private static OptionalDouble finite(double end) {
        return Double.isFinite(end) ? OptionalDouble.of(end) : OptionalDouble.empty();
    }

    @Override
    public String toString() {
        if (!hasValue()) {
            return estimator + ": no estimate. " + String.join(" ", warnings());
        }
        String interval = limits.equals(Range.ALL)
                ? ""
                : " [" + Text.number(shown().low()) + ", " + Text.number(shown().high()) + "]";
        return estimator + ": " + Text.number(value()) + interval + ", guarantee " + guarantee();
    }
}
