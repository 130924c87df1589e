package vouch.api;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Grid;
import vouch.api.internal.display.View;
import vouch.core.Guarantee;
import vouch.core.Lazy;
import vouch.core.Range;
import vouch.core.Text;
import vouch.core.internal.Check;
import vouch.core.internal.Internal;
import vouch.method.Problem;
import vouch.method.internal.Assumptions;
import vouch.policy.Policy;
import vouch.safety.Baseline;
import vouch.safety.MarginalSensitivity;

/** How far hidden confounding could move a value or a gain. {@link MarginalSensitivity} has the model. */
public final class Sensitivity extends Result {

    static final double USUAL_STRENGTH = 1.5;

    private static final String TITLE = "Hidden confounding";

    private final MarginalSensitivity model;
    private final double strength;
    private final Optional<Baseline> baseline;
    private final Lazy<OptionalDouble> overturning;
    private final Guarantee guarantee;
    private final boolean negated;
    private final String quantity;
    private final String confidence;

    Sensitivity(Problem problem, @Nullable Baseline against, double strength) {
        super(
                problem.provenance(Map.of("method", "marginal-sensitivity")),
                problem.outline().notes(),
                problem.outline().propensityModel().isPresent()
                        ? problem.outline().features()
                        : List.of());
        this.strength = checked(strength);
        this.baseline = Optional.ofNullable(against).map(each -> each.on(problem.outline()));
        Policy other = baseline.flatMap(Baseline::policy).orElse(null);
        this.model = new MarginalSensitivity(problem, other);
        model.range(1);
        this.overturning = new Lazy<>(() -> baseline.stream()
                .mapToDouble(each -> model.strengthReaching(each.level()))
                .findFirst());
        Assumptions grounds = new Assumptions(
                problem,
                other == null ? null : problem.withPolicy(other),
                Set.of(Assumptions.Use.POLICY_SUPPORT, Assumptions.Use.BASELINE_SUPPORT));
        this.guarantee = grounds.obstacle().isPresent() ? Guarantee.NONE : Guarantee.ASYMPTOTIC;
        this.negated = other == null && problem.outline().isCost();
        this.quantity = other == null ? Evaluation.quantity(problem) : Evaluation.gain(problem);
        this.confidence = Text.percent(1 - problem.settings().delta());
    }

    static double checked(double strength) {
        return Check.that(
                strength >= 1 && strength <= MarginalSensitivity.STRONGEST,
                strength,
                "The strength of confounding",
                "a factor on the odds from 1 to " + Text.exact(MarginalSensitivity.STRONGEST));
    }

    /**
     * The least and the greatest estimate, if something unlogged moved the odds of each action by up to this factor.
     */
    public Range range(double factor) {
        return negated ? model.range(factor).negated() : model.range(factor);
    }

    /** That range with its sampling error. */
    public Range interval(double factor) {
        return negated ? model.interval(factor).negated() : model.interval(factor);
    }

    /**
     * The least factor at which that interval reaches the baseline: 1 if sampling error alone does, and infinite if
     * none up to 1,000 does. It is empty without a baseline.
     */
    public OptionalDouble overturnedAt() {
        return overturning.get();
    }

    /** How far the intervals can be relied on, given the strength. With estimated propensities it is none. */
    public Guarantee guarantee() {
        return guarantee;
    }

    private double[] strengths() {
        double last =
                Math.max(2, Math.max(strength, 1.2 * Math.min(10, overturnedAt().orElse(1))));
        return DoubleStream.concat(
                        DoubleStream.of(1, 1.25, 1.5, 2, 3, 5, 8, 12).filter(each -> each <= 1.6 * last),
                        DoubleStream.of(strength))
                .distinct()
                .sorted()
                .toArray();
    }

    private String lead() {
        Range asked = range(strength);
        String given = "If something unlogged moved the odds of each action by up to a factor of "
                + Text.number(strength) + ", the estimate would lie between " + Text.number(asked.low()) + " and "
                + Text.number(asked.high()) + ".";
        if (overturnedAt().isEmpty()) {
            return given;
        }
        double factor = overturnedAt().getAsDouble();
        return given
                + (factor == 1
                        ? " Sampling error alone leaves this weighted estimate undecided."
                        : Double.isInfinite(factor)
                                ? " No such factor would overturn the result."
                                : " A factor of " + Text.number(factor) + " would overturn the result.");
    }

    @Override
    @Internal
    public List<View> views() {
        Grid grid = new Grid("factor", "least", "greatest", "lower", "upper");
        for (double factor : strengths()) {
            Range range = range(factor);
            Range interval = interval(factor);
            grid.add(factor, range.low(), range.high(), interval.low(), interval.high());
        }
        List<String> facts = List.of(
                "Lower and upper add the sampling error at " + confidence + " (guarantee: " + guarantee + ").",
                "If the actions were drawn at random with the logged propensities, the factor is 1.");
        return List.of(new View(TITLE, lead(), grid, this::drawing, facts, List.of(), List.of()));
    }

    @Override
    Map<String, @Nullable Object> json() {
        Range range = range(strength);
        Range interval = interval(strength);
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("strength", strength);
        json.put("least", range.low());
        json.put("greatest", range.high());
        json.put("lower", interval.low());
        json.put("upper", interval.high());
        json.put("overturnedAt", overturnedAt());
        json.put("guarantee", guarantee);
        return json;
    }

    @Override
    Drawing drawing() {
        double[] factors = strengths();
        List<Range> ranges = DoubleStream.of(factors).mapToObj(this::range).toList();
        List<Range> intervals = DoubleStream.of(factors)
                .mapToObj(factor -> Double.isFinite(interval(factor).width()) ? interval(factor) : range(factor))
                .toList();
        BiFunction<List<Range>, ToDoubleFunction<Range>, double[]> ends =
                (all, end) -> all.stream().mapToDouble(end).toArray();
        double[] least = ends.apply(ranges, Range::low);
        double[] greatest = ends.apply(ranges, Range::high);
        Figure figure = Figure.of(TITLE, "factor on the odds of the action", quantity)
                .band("greatest", factors, greatest, greatest, ends.apply(intervals, Range::high))
                .band("least", factors, least, ends.apply(intervals, Range::low), least);
        double[] across = {1, factors[factors.length - 1]};
        return baseline.map(
                        each -> figure.reference("baseline", across, new double[] {each.threshold(), each.threshold()}))
                .orElse(figure)
                .drawing();
    }
}
