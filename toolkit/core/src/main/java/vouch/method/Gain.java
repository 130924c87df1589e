package vouch.method;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.bounds.Sample;
import vouch.core.Guarantee;
import vouch.core.Obstacle;
import vouch.core.Range;
import vouch.core.Reason;
import vouch.core.internal.Internal;
import vouch.log.Log;
import vouch.method.internal.AdjustedT;
import vouch.method.internal.Assumptions;
import vouch.method.internal.Pooling;
import vouch.policy.Policy;

/**
 * One policy's value minus another's on the same log, with two-sided intervals. On a log of costs it is a saving.
 *
 * <p>The interval is on the paired terms of the two estimates. Where limits are declared and the estimator's terms
 * respect them, it is two bets at δ/2, and finite-sample. Otherwise it is Student's t, adjusted for extreme outcomes
 * that the log may lack.
 *
 * <p>The relative gain is the gain g over the size b of the baseline's value. Its interval is Fieller's: every θ for
 * which g − θb lies within k standard errors of 0, where each end takes the k of that end of the gain's own interval.
 * So the two agree on the sign. It is asymptotic, and missing where the log cannot tell b from 0.
 *
 * <p>Fieller (1954), "Some Problems in Interval Estimation".
 */
public final class Gain {

    /** Where the interval lies. Without a guarantee it decides nothing. */
    public enum Verdict {
        BETTER,
        WORSE,
        UNDECIDED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** A gain this small, relative to the two values, is rounding error. */
    private static final double ROUNDING = 1e-12;

    /** The terms of the two values, one an episode. */
    private record Paired(Sample policy, Sample baseline) {}

    private final Inference inference;
    private final Estimate estimate;
    private final @Nullable Paired terms;

    private Gain(Inference inference, Estimate estimate, @Nullable Paired terms) {
        this.inference = inference;
        this.estimate = estimate;
        this.terms = terms;
    }

    /** The gain of a problem's policy over a baseline. Given no bound, it takes the one that suits the estimator. */
    public static Gain of(Problem problem, Policy baseline, Estimator estimator, @Nullable Bound bound) {
        LowerBound forward = new LowerBound(problem, estimator, bound);
        Inference inference = forward.inference;
        Problem second = inference.working.withPolicy(baseline);
        PointEstimate own = inference.point;
        PointEstimate other = forward.baselineEstimate(second);
        if (own.value.isEmpty() || other.value.isEmpty()) {
            return new Gain(inference, inference.noNumber(), null);
        }
        Paired terms = own.terms()
                .flatMap(first -> other.terms().map(later -> new Paired(first, later)))
                .orElse(null);
        Bound finite = inference.finiteSampleBound(
                bound == null && own.bounded != null && hasLimits(inference.working) ? Bounds.betting() : bound, true);
        if (finite != null) {
            return new Gain(inference, betweenBets(inference, baseline), terms);
        }
        double value = own.value.getAsDouble() - other.value.getAsDouble();
        Estimate estimate = terms == null
                ? inference.answer(value, Range.ALL, Basis.none(null, inference.link.unjustified()), true)
                : asymptotic(forward, second, other, value, terms);
        Log log = problem.outline();
        return new Gain(
                inference,
                estimate.between(log.asLogged(own.value.getAsDouble()), log.asLogged(other.value.getAsDouble())),
                terms);
    }

    /** Whether a problem declares all that a finite-sample interval on a gain needs. */
    public static boolean hasLimits(Problem problem) {
        return Double.isFinite(problem.possibleReturns().width()) && Pooling.limitsUnits(problem);
    }

    private static Estimate betweenBets(Inference inference, Policy baseline) {
        Problem half = inference.problem.withDelta(inference.delta / 2);
        Estimate below = half.safetyBound(inference.estimator, baseline, 0, inference.asked);
        Estimate above = half.withPolicy(baseline).safetyBound(inference.estimator, half.policy(), 0, inference.asked);
        double value = below.value();
        Estimate weaker = below.obstacle().isEmpty() && above.obstacle().isPresent() ? above : below;
        inference.warnings.addAll(below.warnings());
        Estimate.Sides sides = below.sides().orElseThrow();
        return inference
                .answer(
                        value,
                        new Range(
                                Math.min(value, below.lower().orElse(Double.NEGATIVE_INFINITY)),
                                Math.max(value, -above.lower().orElse(Double.NEGATIVE_INFINITY))),
                        new Basis(
                                weaker.bound().orElse(null),
                                weaker.guarantee(),
                                weaker.assumptions(),
                                weaker.obstacle().orElse(null)),
                        true)
                .between(sides.policy(), sides.baseline());
    }

    private static Estimate asymptotic(
            LowerBound forward, Problem second, PointEstimate other, double value, Paired terms) {
        Inference inference = forward.inference;
        Problem working = inference.working;
        Sample sample = inference.bounds.linearised(terms.policy.minus(terms.baseline));
        Bound bound = inference.approximateBound(sample);
        Basis basis = inference.link.approximateBasis(bound, sample, second, other);
        Obstacle obstacle = Optional.ofNullable(basis.obstacle())
                .or(() -> Assumptions.learned(second))
                .orElse(null);
        boolean usual = inference.asked == null && sample.showsSpread();
        Range ends = usual
                ? adjusted(working, sample, forward.typicalWeight(second, other))
                : bound.interval(sample, inference.delta);
        if (usual && (working.unrounded().isPresent() || second.unrounded().isPresent())) {
            ends = covering(ends, withoutRounding(inference, second));
        }
        String name = usual ? AdjustedT.NAME : bound.name();
        return inference.answer(
                value,
                ends,
                obstacle == null
                        ? new Basis(name, basis.guarantee(), basis.assumptions(), null)
                        : Basis.none(name, obstacle),
                true);
    }

    /** A stretch of a log takes its extremes from the whole, which has seen more of them. */
    private static Range adjusted(Problem problem, Sample sample, double weight) {
        Problem whole = problem.entire().orElse(problem);
        double width = SeenLimits.of(whole).returns().width();
        return AdjustedT.interval(sample, width * weight, problem.settings().delta());
    }

    /** The interval that the weights would give without the rounding that they show. */
    private static Optional<Range> withoutRounding(Inference inference, Problem second) {
        Problem first = inference.working.unrounded().orElse(inference.working);
        LowerBound forward = new LowerBound(first, inference.estimator, null);
        Optional<Sample> subtracted =
                forward.baselineEstimate(second.unrounded().orElse(second)).terms();
        return forward.inference
                .point
                .terms()
                .flatMap(own -> subtracted.map(own::minus))
                .map(gain -> Bounds.studentT().interval(inference.bounds.linearised(gain), inference.delta));
    }

    private static Range covering(Range ends, Optional<Range> more) {
        return more.map(other -> new Range(Math.min(ends.low(), other.low()), Math.max(ends.high(), other.high())))
                .orElse(ends);
    }

    /**
     * The change in this outcome's value over that of another, such as spend for each order, by the delta method. Both
     * gains must be of the same policies, episodes and estimator. It is in the log's units, so a cost that falls is a
     * negative change. There is no number where the log cannot tell a denominator from 0.
     */
    public Gain per(Gain denominator) {
        double delta = inference.delta;
        Optional<Paired> ratios = Optional.ofNullable(terms)
                .flatMap(above -> Optional.ofNullable(denominator.terms)
                        .filter(below -> Stream.of(below.policy, below.baseline)
                                .map(inference.bounds::linearised)
                                .noneMatch(each ->
                                        Bounds.studentT().interval(each, delta).contains(0)))
                        .map(below -> new Paired(
                                ratio(above.policy, below.policy, denominator),
                                ratio(above.baseline, below.baseline, denominator))));
        if (ratios.isEmpty()) {
            return new Gain(inference, withoutRatio(), null);
        }
        Sample sample = inference.bounds.linearised(ratios.get().policy.minus(ratios.get().baseline));
        double reach = Math.max(sample.greatest() - sample.mean(), sample.mean() - sample.least());
        Estimate change = new Estimate(
                estimate.estimator(),
                OptionalDouble.of(sample.mean()),
                AdjustedT.interval(sample, reach, delta),
                estimate.obstacle()
                        .or(denominator.estimate::obstacle)
                        .map(obstacle -> Basis.none(AdjustedT.NAME, obstacle))
                        .orElse(new Basis(AdjustedT.NAME, Guarantee.ASYMPTOTIC, estimate.assumptions(), null)),
                new Estimate.Remarks(Map.of(), estimate.warnings(), estimate.features()),
                false);
        return new Gain(
                inference, change.between(mean(ratios.get().policy), mean(ratios.get().baseline)), ratios.get());
    }

    private Estimate withoutRatio() {
        Obstacle obstacle = new Obstacle(
                Reason.TOO_LITTLE_EVIDENCE,
                "The log cannot tell the denominator from 0 under both policies.",
                "Log more episodes.");
        return new Estimate(
                estimate.estimator(),
                OptionalDouble.empty(),
                Range.ALL,
                Basis.none(null, obstacle),
                new Estimate.Remarks(Map.of(), List.of(obstacle.toString()), List.of()),
                false);
    }

    private double mean(Sample each) {
        return Pooling.mean(inference.working, each);
    }

    private Sample ratio(Sample above, Sample below, Gain denominator) {
        double sign = inference
                .problem
                .outline()
                .asLogged(denominator.inference.problem.outline().asLogged(1));
        double size = mean(below);
        double ratio = mean(above) / size;
        double[] linear = above.values();
        double[] sizes = below.values();
        Arrays.setAll(linear, e -> sign * (ratio + (linear[e] - ratio * sizes[e]) / size));
        return Sample.of(linear);
    }

    /** The gain with its guarantee, its assumptions and the two values. */
    public Estimate estimate() {
        return estimate;
    }

    /** The gain and its two ends. */
    public Interval absolute() {
        return estimate.hasValue()
                ? new Interval(OptionalDouble.of(estimate.value()), estimate.lower(), estimate.upper())
                : Interval.NONE;
    }

    /** The gain as a share of the size of the baseline's value. */
    public Interval relative() {
        double size = estimate.sides().map(sides -> Math.abs(sides.baseline())).orElse(0.0);
        if (size == 0) {
            return Interval.NONE;
        }
        double gain = estimate.value();
        Range ends = absolute().ends();
        if (terms == null || !Double.isFinite(ends.width())) {
            return Interval.of(gain / size, Range.ALL);
        }
        double ofGain = squaredError(terms.policy.minus(terms.baseline));
        double ofBaseline = squaredError(terms.baseline);
        double covariance = Math.signum(mean(terms.baseline)) * (squaredError(terms.policy) - ofGain - ofBaseline) / 2;
        DoubleBinaryOperator root = (margin, side) -> {
            if (ofGain == 0) {
                return (gain + side * margin) / size;
            }
            double k2 = margin * margin / ofGain;
            double a = size * size - k2 * ofBaseline;
            double b = gain * size - k2 * covariance;
            return a <= 0
                    ? side * Double.POSITIVE_INFINITY
                    : (b + side * Math.sqrt(Math.max(0, b * b - a * (gain * gain - margin * margin)))) / a;
        };
        return Interval.of(
                gain / size,
                new Range(root.applyAsDouble(gain - ends.low(), -1), root.applyAsDouble(ends.high() - gain, 1)));
    }

    private double squaredError(Sample each) {
        return Math.pow(inference.bounds.linearised(each).standardError(), 2);
    }

    /** Better if an interval with a guarantee lies above 0, and worse if it lies below. */
    public Verdict verdict() {
        double rounding = estimate.sides()
                .map(sides -> ROUNDING * (Math.abs(sides.policy()) + Math.abs(sides.baseline())))
                .orElse(0.0);
        Range ends =
                estimate.guarantee() == Guarantee.NONE ? Range.ALL : absolute().ends();
        return ends.low() > rounding ? Verdict.BETTER : ends.high() < -rounding ? Verdict.WORSE : Verdict.UNDECIDED;
    }

    /** The same without a guarantee, for a reason that only the caller knows. */
    @Internal
    public Gain voidedBy(Obstacle obstacle) {
        return new Gain(inference, estimate.voidedBy(obstacle), terms);
    }

    @Override
    public String toString() {
        return "gain " + absolute() + ": " + verdict() + ", guarantee " + estimate.guarantee();
    }
}
