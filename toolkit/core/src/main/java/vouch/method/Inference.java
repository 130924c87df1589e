package vouch.method;

import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.bounds.Sample;
import vouch.core.Guarantee;
import vouch.core.Obstacle;
import vouch.core.Parallel;
import vouch.core.Range;
import vouch.core.Reason;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.WholeLogNeeded;
import vouch.log.internal.table.UnitSizes;
import vouch.method.internal.Assumptions;
import vouch.method.internal.Clicks;

/** Runs an estimator, and puts an interval on its answer. {@link LowerBound} puts one end on it instead. */
final class Inference {
    /** Ratios are resampled by default up to this many steps. Beyond it the delta method is used, which is instant. */
    private static final int MOST_STEPS_TO_RESAMPLE = 100_000;

    /** A model alone gives no number if more of the policy's episodes than this meet a decision that it never saw. */
    private static final double MOST_UNSEEN = 0.25;

    /** A log of up to this many episodes is a worked example, and keeps the number that the formula gives. */
    private static final int MOST_BY_HAND = 9;

    private static final Obstacle NO_INTERVAL =
            new Obstacle(Reason.TOO_LITTLE_EVIDENCE, "The log gives no bound.", "Log more episodes, from more units.");

    private static final String ROUNDED =
            "The ratios average too far from 1, as they do when propensities are rounded. The interval allows for "
                    + "that, but the estimate does not. Export all their digits, or give the design with "
                    + "logging(...), or --logging.";

    final Problem problem;

    /** The problem that the estimator sees, in which copies may stand in for sampling weights. */
    final Problem working;

    final Estimator estimator;
    final @Nullable Bound asked;
    final PointEstimate point;
    final UnitBounds bounds;
    final Set<String> warnings;
    final WeakestLink link;
    final double delta;

    Inference(Problem problem, Estimator estimator, @Nullable Bound asked) {
        if (asked instanceof EstimatorBound own && !own.estimator().equals(estimator)) {
            throw new VouchException("The " + own.name() + " bound brings its own estimator, so it cannot bound "
                    + estimator.name() + ". Name no estimator, or use the bootstrap bound.");
        }
        this.problem = problem;
        this.estimator = estimator;
        this.asked = asked;
        try {
            this.working = estimator.takesSamplingWeights() ? problem : problem.unweighted();
            this.point = withinEvidence(pointOf(working));
        } catch (WholeLogNeeded e) {
            throw e.by("The estimator " + estimator.name());
        }
        this.bounds = new UnitBounds(working);
        this.warnings = new LinkedHashSet<>(point.warnings);
        this.link = new WeakestLink(problem, working, estimator, asked, point, warnings);
        this.delta = problem.settings().delta();
    }

    PointEstimate pointOf(Problem posed) {
        return Parallel.limitedTo(posed.settings().threads(), () -> estimator.estimate(posed));
    }

    PointEstimate withinEvidence(PointEstimate estimate) {
        if (estimate.unseenShare <= MOST_UNSEEN || problem.settings().extrapolates()) {
            return estimate;
        }
        PointEstimate none = PointEstimate.none("In " + Text.percent(estimate.unseenShare)
                + " of its episodes the policy takes an action that was never logged in that state, "
                + "so the log holds no evidence about its value. Keep it to logged actions, or say "
                + "what the others are worth with counts(value).");
        none.details.putAll(estimate.details);
        none.usesFeatures = estimate.usesFeatures;
        return none;
    }

    /** The default interval also covers what the weights would give without the rounding that they show. */
    Estimate interval() {
        Estimate logged = intervalAsLogged();
        Optional<Estimate> unrounded = asked != null || logged.guarantee() == Guarantee.NONE
                ? Optional.empty()
                : problem.unrounded().map(other -> new Inference(other, estimator, null).intervalAsLogged());
        return unrounded.map(other -> logged.covering(other, ROUNDED)).orElse(logged);
    }

    private Estimate intervalAsLogged() {
        Bound finite = finiteSampleBound(asked, false);
        if (point.cutOff
                && finite == null
                && problem.episodes() > MOST_BY_HAND
                && !problem.settings().extrapolates()) {
            warnings.add(
                    "So there is no estimate. Use dr, a finite-sample bound, or a policy softened with epsilonGreedy.");
            return noNumber();
        }
        if (point.value.isEmpty()) {
            return noNumber();
        }
        double value = point.value.getAsDouble();
        if (finite != null) {
            return finiteInterval(value, finite, Objects.requireNonNull(point.bounded));
        }
        if (hasOwnInterval()) {
            return answer(value, Objects.requireNonNull(point.ownInterval).apply(delta), link.ownBasis(), false);
        }
        return point.terms()
                .map(bounds::linearised)
                .or(this::jackknife)
                .map(sample -> {
                    Bound bound = approximateBound(sample);
                    return answer(
                            value,
                            bound.interval(sample, delta),
                            link.approximateBasis(bound, sample, null, null),
                            false);
                })
                .orElseGet(() -> answer(value, Range.ALL, Basis.none(null, link.unjustified()), false));
    }

    /** An estimator's own interval takes the episodes for independent. */
    boolean hasOwnInterval() {
        return point.ownInterval != null && UnitSizes.of(working).isPlain();
    }

    Optional<Sample> jackknife() {
        if (point.ownInterval == null) {
            return Optional.empty();
        }
        Optional<Sample> terms = bounds.jackknife(estimator, point.value.orElseThrow());
        warnings.add("Its own interval needs independent episodes, so "
                + (terms.isPresent()
                        ? "a jackknife over units replaces it."
                        : "there is none. Use wis or dr, which go by unit."));
        return terms;
    }

    private Estimate finiteInterval(double value, Bound bound, PointEstimate.BoundedTerms terms) {
        // A bound with both ends takes its upper one from terms whose mean falls short when support is missing.
        boolean bothEnds = bound.needs() == Bound.Needs.BOTH_ENDS;
        Sample below = terms.boundedBelow();
        double lower = bounds.finite(below, bound, delta / 2, 0).lower();
        double upper = bothEnds || Double.isFinite(problem.possibleReturns().high())
                ? -bounds.finite((bothEnds ? below : terms.boundedAbove()).negated(), bound, delta / 2, 0)
                        .lower()
                : Double.POSITIVE_INFINITY;
        if (upper < lower) {
            warnings.add("The lower bound exceeds the upper one, so there is no interval. Check the propensities.");
            return answer(value, Range.ALL, Basis.none(null, NO_INTERVAL), false);
        }
        return answer(
                value,
                new Range(lower, upper),
                link.basis(
                        bound,
                        Guarantee.FINITE_SAMPLE,
                        null,
                        null,
                        bothEnds ? EnumSet.of(Assumptions.Use.POLICY_SUPPORT) : Set.of()),
                false);
    }

    /** The bound, if it needs declared limits and the estimator's terms can respect them. */
    @Nullable
    Bound finiteSampleBound(@Nullable Bound bound, boolean paired) {
        if (bound == null || bound.needs() == Bound.Needs.NOTHING) {
            return null;
        }
        Declarations.require(point.bounded == null ? problem : working, bound, paired);
        return point.bounded == null ? null : bound;
    }

    Bound approximateBound(Sample sample) {
        if (sample.size() < 2) {
            warnings.add(working.episodes() > 1 ? "One unit gives no interval." : "One episode gives no interval.");
        } else if (sample.showsSpread() && sample.variance() == 0) {
            warnings.add("Every episode contributes the same number, so the interval has no width. It does not "
                    + "allow for outcomes that the log happens to lack.");
        }
        if (!sample.showsSpread() && !(asked instanceof EstimatorBound)) {
            throw new VouchException("The estimator " + estimator.name()
                    + " belongs to a bootstrap, and no other bound suits it. Give that to "
                    + "bound(...), and name no estimator.");
        }
        if (asked != null && asked.needs() == Bound.Needs.NOTHING) {
            return asked;
        }
        Bound usual = sample.isPlainMean() || problem.steps() > MOST_STEPS_TO_RESAMPLE
                ? Bounds.studentT()
                : Bounds.bootstrap();
        link.noteReplaced(usual.name());
        return usual;
    }

    Estimate noNumber() {
        return new Estimate(
                estimator.name(),
                OptionalDouble.empty(),
                Range.ALL,
                Basis.none(null, Assumptions.noEvidence(warnings)),
                remarks(),
                false);
    }

    /** The answer, with the ends of its interval kept to what the declared limits allow. */
    Estimate answer(double value, Range limits, Basis basis, boolean gain) {
        Range returns = problem.possibleReturns();
        Range possible = gain ? new Range(-returns.width(), returns.width()) : returns;
        if (!possible.contains(value)
                && Math.abs(value - possible.nearest(value)) > Declarations.SLACK * Math.abs(value)) {
            warnings.add("The estimate lies outside the possible range "
                    + (gain ? possible : Declarations.asLogged(problem.outline(), possible))
                    + ". It is left as it is, since moving it would bias it. Its interval keeps to the range.");
        }
        DoubleUnaryOperator kept = end -> Double.isFinite(end) ? possible.nearest(end) : end;
        return new Estimate(
                estimator.name(),
                OptionalDouble.of(value),
                new Range(kept.applyAsDouble(limits.low()), kept.applyAsDouble(limits.high())),
                stating(
                        limits.equals(Range.ALL)
                                ? Basis.none(null, Objects.requireNonNullElse(basis.obstacle(), NO_INTERVAL))
                                : basis),
                remarks(),
                !gain && problem.outline().isCost());
    }

    /**
     * An estimator that says nothing of a slate's clicks treats it as an episode, in which no later item acts on a
     * reward.
     */
    private Basis stating(Basis basis) {
        Collection<String> own =
                point.assumptions.isEmpty() && problem.outline().isSlates()
                        ? List.of(Clicks.CASCADE)
                        : point.assumptions;
        return new Basis(
                basis.bound(),
                basis.guarantee(),
                Stream.concat(own.stream(), basis.assumptions().stream())
                        .distinct()
                        .toList(),
                basis.obstacle());
    }

    private Estimate.Remarks remarks() {
        boolean seen =
                point.usesFeatures || (problem.outline().propensityModel().isPresent() && !problem.isOnPolicy());
        return new Estimate.Remarks(
                Collections.unmodifiableMap(new LinkedHashMap<>(point.details)),
                List.copyOf(warnings),
                seen ? problem.outline().features() : List.of());
    }
}
