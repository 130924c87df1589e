package vouch.method;

import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import vouch.core.Guarantee;
import vouch.core.NoEvidenceException;
import vouch.core.Range;
import vouch.internal.Text;

/** An estimator's answer, with its interval and how far that can be relied on. */
public final class Estimate {
    private final String estimator;
    private final OptionalDouble value;
    private final Range limits;
    private final Inference.Basis basis;
    private final Map<String, Object> details;
    private final List<String> warnings;
    private @Nullable Evidence evidence;

    Estimate(
            String estimator,
            OptionalDouble value,
            Range limits,
            Inference.Basis basis,
            Map<String, Object> details,
            Collection<String> warnings) {
        this.estimator = estimator;
        this.value = value;
        this.limits = limits;
        this.basis = basis;
        this.details = Collections.unmodifiableMap(new LinkedHashMap<>(details));
        this.warnings = List.copyOf(warnings);
    }

    Estimate restingOn(Evidence used) {
        Estimate copy = new Estimate(estimator, value, limits, basis, details, warnings);
        copy.evidence = used;
        return copy;
    }

    Estimate named(String name) {
        Estimate copy = new Estimate(name, value, limits, basis, details, warnings);
        copy.evidence = evidence;
        return copy;
    }

    /** What a one-sided bound was computed from; empty for an interval, or where there is no such bound. */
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
        return value.orElseThrow(
                () -> new NoEvidenceException("There is no " + estimator + " estimate. " + String.join(" ", warnings)));
    }

    /** The lower end of the interval, if it has one. */
    public OptionalDouble lower() {
        return finite(limits.low());
    }

    /** The upper end of the interval, if it has one. */
    public OptionalDouble upper() {
        return finite(limits.high());
    }

    /** The name of the bound that gave the interval, if any did. */
    public Optional<String> bound() {
        return Optional.ofNullable(basis.bound());
    }

    /** How far the interval can be relied on. */
    public Guarantee guarantee() {
        return basis.guarantee();
    }

    /** What the guarantee rests on. */
    public List<String> assumptions() {
        return basis.assumptions();
    }

    /** Facts about the computation, such as a tuned parameter, the model, or FQE's residual. */
    public Map<String, Object> details() {
        return details;
    }

    /** What undermines this estimate in particular. Those about the log as a whole are in the diagnostics. */
    public List<String> warnings() {
        return warnings;
    }

    private static OptionalDouble finite(double end) {
        return Double.isFinite(end) ? OptionalDouble.of(end) : OptionalDouble.empty();
    }

    @Override
    public String toString() {
        if (!hasValue()) {
            return estimator + ": no estimate. " + String.join(" ", warnings);
        }
        String interval = limits.equals(Range.ALL)
                ? ""
                : " [" + Text.number(limits.low()) + ", " + Text.number(limits.high()) + "]";
        return estimator + ": " + Text.number(value()) + interval + ", guarantee " + guarantee();
    }
}
