package vouch.method;

import java.util.EnumSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.bounds.Sample;
import vouch.core.Guarantee;
import vouch.core.Range;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.log.internal.table.UnitSizes;
import vouch.method.internal.AdjustedT;
import vouch.method.internal.Assumptions;
import vouch.method.internal.BoundedGain;
import vouch.method.internal.Pooling;
import vouch.method.internal.Terms;
import vouch.method.internal.Theorem;
import vouch.policy.Policy;

/** Bounds a value, or the gain over a baseline, from below. */
final class LowerBound {
    final Inference inference;
    private final Problem problem;
    private final Problem working;
    private final Estimator estimator;
    private final @Nullable Bound asked;
    private final PointEstimate point;
    private final UnitBounds bounds;
    private final Set<String> warnings;
    private final WeakestLink link;
    private final double delta;

    LowerBound(Problem posed, Estimator chosen, @Nullable Bound bound) {
        inference = new Inference(posed, chosen, bound);
        problem = inference.problem;
        working = inference.working;
        estimator = inference.estimator;
        asked = inference.asked;
        point = inference.point;
        bounds = inference.bounds;
        warnings = inference.warnings;
        link = inference.link;
        delta = inference.delta;
    }

    /**
     * A lower bound on the value or, given a baseline, on the paired difference from it.
     *
     * @param level what the bound is to exceed
     * @param cautious whether the safety test's default bound stands in if none was asked for
     */
    Estimate of(@Nullable Policy baseline, double level, boolean cautious) {
        boolean usual = cautious && asked == null;
        Bound finite = inference.finiteSampleBound(usual && canBet() ? Bounds.betting() : asked, baseline != null);
        Problem second = baseline == null ? null : working.withPolicy(baseline);
        PointEstimate other = second == null ? null : baselineEstimate(second);
        if (point.value.isEmpty() || (other != null && other.value.isEmpty())) {
            return inference.noNumber();
        }
        if (finite != null) {
            return finiteLowerBound(finite, second, other, level, usual);
        }
        double value = point.value.getAsDouble();
        Double against = other == null ? null : other.value.getAsDouble();
        if (inference.hasOwnInterval() && other == null) {
            Check.that(delta < 0.5, delta, "Delta", "below 0.5 for this estimator");
            return inference.answer(
                    value,
                    above(Objects.requireNonNull(point.ownInterval)
                            .apply(2 * delta)
                            .low()),
                    link.ownBasis(),
                    false);
        }
        Optional<Sample> jackknife =
                other == null && point.terms().isEmpty() ? inference.jackknife() : Optional.empty();
        Sample terms = jackknife.orElseGet(() -> gainTerms(other));
        Sample sample = jackknife.orElseGet(() -> bounds.linearised(terms));
        Bound bound = inference.approximateBound(sample);
        if (!usual || jackknife.isPresent() || sample.size() < 2) {
            return bounded(
                    value,
                    against,
                    new Evidence(sample, bound, delta),
                    link.approximateBasis(bound, sample, second, other));
        }
        SeenLimits seen = SeenLimits.of(working);
        Basis basis = link.approximateBasis(bound, sample, second, other);
        boolean blind = basis.obstacle() == null
                && seen.declaredIn(working).possibleReturns().width() == 0;
        return bounded(
                value,
                against,
                allowingForRounding(
                        CautiousBound.of(
                                working, second, terms, importanceSampling(), seen, typicalWeight(second, other)),
                        second),
                blind
                        ? Basis.none(CautiousBound.NAME, WeakestLink.NO_SPREAD)
                        : new Basis(CautiousBound.NAME, basis.guarantee(), basis.assumptions(), basis.obstacle()));
    }

    /** The lesser of a bound and of a normal one on weights without the rounding that they show. */
    private Evidence allowingForRounding(Evidence evidence, @Nullable Problem second) {
        Optional<Problem> gaining = working.unrounded();
        Optional<Problem> losing = Optional.ofNullable(second).flatMap(Problem::unrounded);
        if ((gaining.isEmpty() && losing.isEmpty()) || UnitSizes.of(working).units() < 2) {
            return evidence;
        }
        Optional<Sample> terms = inference.pointOf(gaining.orElse(working)).terms();
        if (second != null) {
            terms = terms.flatMap(
                    own -> baselineEstimate(losing.orElse(second)).terms().map(own::minus));
        }
        return terms.map(gain -> evidence.orLower(bounds.normal(gain, delta))).orElse(evidence);
    }

    /** The weight that the episodes of the policy, or of the baseline, typically have under the estimator's weights. */
    double typicalWeight(@Nullable Problem second, @Nullable PointEstimate other) {
        return point.typicalWeight.isPresent()
                ? Math.max(point.typicalWeight.getAsDouble(), other == null ? 1 : other.typicalWeight.orElse(1))
                : AdjustedT.typicalWeight(Stream.concat(Stream.of(working), Stream.ofNullable(second)));
    }

    private boolean canBet() {
        return point.bounded != null
                && Pooling.limitsUnits(working)
                && (Double.isFinite(problem.settings().rewards().low())
                        || Double.isFinite(problem.settings().returns().low()));
    }

    private @Nullable Estimator importanceSampling() {
        return point.boundedJustification().equals(Optional.of(Theorem.IMPORTANCE_SAMPLING)) ? estimator : null;
    }

    private Estimate finiteLowerBound(
            Bound bound, @Nullable Problem second, @Nullable PointEstimate other, double level, boolean usual) {
        BoundedGain form = importanceSampling() != null
                        && bound.name().equals(Bounds.betting().name())
                ? BoundedGain.suiting(working, second, BoundedGain.knownCeiling(working))
                : BoundedGain.FROM_LIMITS;
        Evidence evidence = bounds.finite(form.terms(estimator, working, second), bound, delta, level);
        Set<Assumptions.Use> support = EnumSet.noneOf(Assumptions.Use.class);
        if (form.isPlain()) {
            support.add(Assumptions.Use.BASELINE_SUPPORT);
            support.addAll(
                    form.origin() > working.possibleReturns().low()
                            ? Set.of(Assumptions.Use.POLICY_SUPPORT)
                            : Set.of());
        }
        Basis basis = link.basis(bound, Guarantee.FINITE_SAMPLE, second, other, support);
        if (form.isPlain() && basis.obstacle() == null) {
            basis = new Basis(
                    basis.bound(),
                    basis.guarantee(),
                    Stream.concat(
                                    basis.assumptions().stream(),
                                    Stream.of("No weight can exceed " + Text.number(form.ceiling())
                                            + (Double.isFinite(
                                                            problem.settings().maxWeight())
                                                    ? ", as declared."
                                                    : ", since each action has one propensity throughout.")))
                            .toList(),
                    null);
        }
        return bounded(
                form.value(estimator, working),
                second == null ? null : form.value(estimator, second),
                usual
                        ? allowingForRounding(
                                importanceSampling() != null
                                        ? CautiousBound.guarded(evidence, working, second)
                                        : evidence,
                                second)
                        : evidence,
                basis);
    }

    /** Whether the value, or the gain over a baseline, is shown to lie below a level. That is asymptotic. */
    boolean fallsShort(@Nullable Policy baseline, double level) {
        Problem second = baseline == null ? null : working.withPolicy(baseline);
        PointEstimate other = second == null ? null : baselineEstimate(second);
        if (point.terms().isEmpty() || (other != null && other.terms().isEmpty())) {
            return point.value.isPresent()
                    && other == null
                    && inference.interval().asReward().upper().orElse(level) < level;
        }
        Sample terms = gainTerms(other);
        return UnitSizes.of(working).units() > 1
                && link.approximateBasis(Bounds.studentT(), bounds.linearised(terms), second, other)
                                .obstacle()
                        == null
                && CautiousBound.of(
                                        second,
                                        working,
                                        terms.negated(),
                                        importanceSampling(),
                                        SeenLimits.of(working),
                                        typicalWeight(second, other))
                                .lower()
                        > -level;
    }

    private Sample gainTerms(@Nullable PointEstimate other) {
        return other == null ? termsOf(point) : termsOf(point).minus(termsOf(other));
    }

    /**
     * A baseline known only on the logged actions cannot use a model, so the logging policy takes its plain returns.
     */
    PointEstimate baselineEstimate(Problem baseline) {
        PointEstimate other;
        if (baseline.isOnPolicy() && point.bounded == null) {
            if (point.justification == null && problem.episodesCutShort() > 0) {
                throw new VouchException("The estimator " + estimator.name()
                        + " continues episodes that were cut off, but the logging policy's returns "
                        + "stop there, so the two cannot be compared. Declare the horizon with "
                        + "horizon(steps), or --horizon.");
            }
            Sample returns = Terms.sample(
                    baseline,
                    part -> IntStream.range(0, part.episodes())
                            .mapToDouble(e -> part.log().discountedReturn(e, part.discount()))
                            .toArray());
            other = PointEstimate.of(Pooling.mean(baseline, returns))
                    .withTerms(() -> returns)
                    .justifiedBy(Theorem.CONSISTENT);
        } else {
            other = inference.withinEvidence(inference.pointOf(baseline));
        }
        Stream.concat(
                        other.warnings.stream(),
                        other.typicalWeight.isPresent() ? Stream.empty() : baseline.diagnostics().warnings().stream())
                .filter(warning -> !working.diagnostics().warnings().contains(warning) && !warnings.contains(warning))
                .filter(warning -> !baseline.isOnPolicy())
                .forEach(warning -> warnings.add("For the baseline: " + warning));
        return other;
    }

    private Sample termsOf(PointEstimate estimate) {
        return estimate.terms()
                .orElseThrow(() -> new VouchException("The estimator " + estimator.name()
                        + " has no terms, one an episode, to put this bound on. Use a "
                        + "weighted or doubly robust estimator, such as pdis, wis or dr."));
    }

    private Estimate bounded(double value, @Nullable Double baseline, Evidence evidence, Basis basis) {
        Estimate estimate = inference
                .answer(baseline == null ? value : value - baseline, above(evidence.lower()), basis, baseline != null)
                .restingOn(evidence);
        return baseline == null
                ? estimate
                : estimate.between(
                        problem.outline().asLogged(value), problem.outline().asLogged(baseline));
    }

    /**
     * The terms of a finite-sample lower bound, measured from the limits. They exist even where every weight is zero.
     */
    Sample boundedTerms(@Nullable Policy baseline) {
        inference.finiteSampleBound(asked, baseline != null);
        return bounds.prepared(BoundedGain.FROM_LIMITS.terms(
                estimator, working, baseline == null ? null : working.withPolicy(baseline)));
    }

    private static Range above(double lower) {
        return Double.isFinite(lower) ? new Range(lower, Double.POSITIVE_INFINITY) : Range.ALL;
    }
}
