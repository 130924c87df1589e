package vouch.method;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Sample;
import vouch.core.Lazy;
import vouch.core.Obstacle;
import vouch.core.Range;
import vouch.core.Text;
import vouch.core.VouchException;

/** What an estimator returns: a number, or the reason why there is none, and what a bound needs to put limits on it. */
public final class PointEstimate {
    /** Unbiased terms, one an episode, that are rearranged to respect the declared ranges. */
    public interface BoundedTerms {
        /** Terms that cannot fall below the least possible return, and whose mean is at most the value. */
        Sample boundedBelow();

        /** Terms that cannot exceed the greatest possible return, and whose mean is at least the value. */
        Sample boundedAbove();

        /** What justifies them, if that is not what justifies the estimate. */
        default Optional<Justification> justification() {
            return Optional.empty();
        }
    }

    final OptionalDouble value;

    @Nullable
    Supplier<Sample> terms;

    @Nullable
    BoundedTerms bounded;

    @Nullable
    DoubleFunction<Range> ownInterval;

    String ownIntervalName = "";

    @Nullable
    Justification justification;

    boolean usesFeatures;
    double unseenShare;
    boolean cutOff;

    @Nullable
    Obstacle obstacle;

    OptionalDouble typicalWeight = OptionalDouble.empty();
    final Set<String> assumptions = new LinkedHashSet<>();
    final Map<String, Object> details = new LinkedHashMap<>();
    final List<String> warnings = new ArrayList<>();

    private PointEstimate(OptionalDouble value) {
        this.value = value;
    }

    /** A bare number. One that is not finite becomes {@link #none}. */
    public static PointEstimate of(double value) {
        if (!Double.isFinite(value)) {
            return none("The result is not a finite number. If weights overflow, use a self-normalised estimator.");
        }
        return new PointEstimate(OptionalDouble.of(value));
    }

    /** No number, for this reason. */
    public static PointEstimate none(String reason) {
        return new PointEstimate(OptionalDouble.empty()).withWarning(reason);
    }

    private PointEstimate with(Consumer<PointEstimate> change) {
        PointEstimate copy = new PointEstimate(value);
        copy.terms = terms;
        copy.bounded = bounded;
        copy.ownInterval = ownInterval;
        copy.ownIntervalName = ownIntervalName;
        copy.justification = justification;
        copy.usesFeatures = usesFeatures;
        copy.unseenShare = unseenShare;
        copy.cutOff = cutOff;
        copy.obstacle = obstacle;
        copy.typicalWeight = typicalWeight;
        copy.assumptions.addAll(assumptions);
        copy.details.putAll(details);
        copy.warnings.addAll(warnings);
        change.accept(copy);
        return copy;
    }

    /** Adds one term an episode, whose mean is the estimate, so that it gets an interval. See {@link #claiming}. */
    public PointEstimate withTerms(Supplier<Sample> sample) {
        return with(copy -> copy.terms = new Lazy<>(sample));
    }

    /**
     * Gives the interval a guarantee on your word, such as "its terms are unbiased". The result lists the claim as
     * yours.
     */
    public PointEstimate claiming(String claim) {
        if (claim.isBlank()) {
            throw new VouchException(
                    "The claim is empty. Say why the estimate's bias vanishes, such as \"its terms are unbiased\".");
        }
        return justifiedBy(() -> claim);
    }

    /** Gives the interval a guarantee, for this reason. */
    public PointEstimate justifiedBy(Justification reason) {
        return with(copy -> copy.justification = reason);
    }

    /**
     * Says that a model saw the log's features. The result lists them, and loses its guarantee if one is unbalanced.
     */
    public PointEstimate usingFeatures() {
        return with(copy -> copy.usesFeatures = true);
    }

    /**
     * Says what share of the policy's episodes meet a decision that the model never saw. Above a quarter, an estimate
     * that rests on the model alone is withheld.
     */
    public PointEstimate withUnseenShare(double share) {
        return with(copy -> copy.unseenShare = share);
    }

    /**
     * Says that the number leaves out later rewards, of which the log holds no evidence. It then serves only bounds.
     */
    public PointEstimate cutOff() {
        return with(copy -> copy.cutOff = true);
    }

    /** States, in a sentence, something that the estimator assumes beyond true propensities. Results list it. */
    public PointEstimate assuming(String assumption) {
        return with(copy -> copy.assumptions.add(assumption));
    }

    /** Rules a guarantee out, for this reason. The first reason stays. */
    public PointEstimate obstructedBy(Obstacle reason) {
        return obstacle != null ? this : with(copy -> copy.obstacle = reason).withWarning(reason.toString());
    }

    /**
     * Says that it has weights of its own, and has checked their support. The plain weights then do not speak against
     * it.
     *
     * @param typical the weight that the policy's own rows typically have
     * @param effectiveSize the number of on-policy units that they are worth
     */
    public PointEstimate withOwnWeights(double typical, double effectiveSize) {
        PointEstimate described = with(copy -> copy.typicalWeight = OptionalDouble.of(Math.max(1, typical)))
                .withDetail(Estimate.EFFECTIVE_SIZE, effectiveSize);
        return effectiveSize >= Diagnostics.FEW
                ? described
                : described.withWarning("Its weights are worth " + Text.number(effectiveSize)
                        + " episodes. That is too few for asymptotic intervals to be trusted.");
    }

    /** Adds terms that finite-sample bounds can use. */
    public PointEstimate withBoundedTerms(BoundedTerms limited) {
        return with(copy -> copy.bounded = limited);
    }

    /** Adds the estimator's own asymptotic interval, as a function of the two-sided probability of error. */
    public PointEstimate withInterval(String name, DoubleFunction<Range> interval) {
        return with(copy -> {
            copy.ownInterval = interval;
            copy.ownIntervalName = name;
        });
    }

    /** Keeps the interval and takes away its guarantee, for an estimate whose bias nothing limits. */
    public PointEstimate withoutGuarantee() {
        return with(copy -> {
            copy.bounded = null;
            copy.justification = null;
        });
    }

    /** Adds a fact about the computation: a number, a flag, text or a list of them. */
    public PointEstimate withDetail(String name, Object detail) {
        return with(copy -> copy.details.put(name, detail));
    }

    /** Adds a warning. */
    public PointEstimate withWarning(String warning) {
        return with(copy -> copy.warnings.add(warning));
    }

    /** The number, if there is one. */
    public OptionalDouble value() {
        return value;
    }

    /** The terms for finite-sample bounds, if it has any. */
    public Optional<BoundedTerms> boundedTerms() {
        return Optional.ofNullable(bounded);
    }

    /** Why a bound on those terms has a guarantee; empty if it has none. */
    public Optional<Justification> boundedJustification() {
        return boundedTerms().flatMap(terms -> terms.justification().or(() -> Optional.ofNullable(justification)));
    }

    /** The terms, if there is a number and it has any. */
    public Optional<Sample> terms() {
        return terms == null || value.isEmpty() ? Optional.empty() : Optional.of(terms.get());
    }
}
