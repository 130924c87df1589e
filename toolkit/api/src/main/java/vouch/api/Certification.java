package vouch.api;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.XYChart;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Grid;
import vouch.api.internal.display.IntervalPlot;
import vouch.api.internal.display.Json;
import vouch.api.internal.display.View;
import vouch.core.Guarantee;
import vouch.core.NoEvidenceException;
import vouch.core.Obstacle;
import vouch.core.Reason;
import vouch.core.Text;
import vouch.core.internal.Internal;
import vouch.method.Diagnostics;
import vouch.method.Estimate;
import vouch.method.Evidence;
import vouch.method.Problem;
import vouch.method.internal.Assumptions;
import vouch.safety.Baseline;
import vouch.safety.SafetyTest;
import vouch.safety.Verdict;
import vouch.safety.internal.DataPlan;

/** The verdict of a safety test. */
public final class Certification extends Result {
    private final String policy;
    private final Baseline baseline;
    private final SafetyTest test;
    private final Diagnostics diagnostics;
    private final double delta;
    private final String axis;
    private final String label;
    private final boolean cost;

    Certification(Problem problem, Baseline baseline, SafetyTest test) {
        super(
                problem.provenance(settings(problem, baseline, test.estimate())),
                problem.outline().notes(),
                test.estimate().features());
        this.label = Assumptions.label(problem, test.estimate().guarantee());
        this.cost = problem.outline().isCost();
        this.policy = problem.policy().name();
        this.baseline = baseline.on(problem.outline());
        this.test = test;
        this.diagnostics = problem.diagnostics();
        this.delta = problem.settings().delta();
        this.axis = baseline.policy().isPresent() ? Evaluation.gain(problem) : Evaluation.quantity(problem);
    }

    private static Map<String, String> settings(Problem problem, Baseline baseline, Estimate estimate) {
        Map<String, String> more = new LinkedHashMap<>();
        more.put("policy", problem.policy().name());
        more.put("baseline", baseline.on(problem.outline()).toString());
        more.put("estimator", estimate.estimator());
        more.put("bound", estimate.bound().orElse("none"));
        return more;
    }

    /** Certified only if a bound with a guarantee clears the baseline. */
    public Verdict verdict() {
        return test.verdict();
    }

    /** Whether the policy is certified. */
    public boolean isCertified() {
        return verdict() == Verdict.CERTIFIED;
    }

    /** Why it is not certified; empty if it is. */
    public Optional<Reason> reason() {
        return obstacle().map(Obstacle::reason);
    }

    /** The same, with the cause in words and the next step. */
    public Optional<Obstacle> obstacle() {
        return test.obstacle();
    }

    /**
     * Whether the bound clears the baseline. Without a guarantee, as for an approximate bootstrap, that certifies
     * nothing.
     */
    public boolean clearsBaseline() {
        return test.clears();
    }

    /** The upper bound on a cost that is tested against a number; otherwise empty. */
    public OptionalDouble upperBound() {
        return estimate().upper();
    }

    /** The lower bound on the value or, against a policy, on the gain or the saving; empty if there is none. */
    public OptionalDouble lowerBound() {
        return estimate().lower();
    }

    /** How far the verdict can be relied on. */
    public Guarantee guarantee() {
        return estimate().guarantee();
    }

    /** The estimate of the value or the gain, with the bound's name and assumptions. */
    public Estimate estimate() {
        return test.estimate();
    }

    /**
     * The highest confidence at which the bound still clears the baseline, with its tuning held at its choice for δ; 0
     * if it never does, or has no guarantee. Like a p-value, it describes the evidence, and is no licence to pick δ
     * afterwards.
     */
    public double confidence() {
        return estimate()
                .evidence()
                .filter(any -> guarantee() != Guarantee.NONE)
                .map(evidence -> evidence.confidenceAbove(baseline.level()))
                .orElse(0.0);
    }

    /** A new chart of that confidence for every baseline. */
    public XYChart confidencePlot() {
        Evidence evidence = evidence();
        double[] probabilities = IntStream.rangeClosed(-60, 30)
                .mapToDouble(i -> 1 / (1 + Math.exp(-i / 7.0)))
                .filter(probability -> Double.isFinite(evidence.lowerAt(probability)))
                .toArray();
        return Figure.of(
                        (guarantee() == Guarantee.NONE ? "Approximate bounds for " : "Confidence in ") + policy,
                        axis + (estimate().isCost() ? " to stay below" : " to be exceeded"),
                        guarantee() == Guarantee.NONE ? "nominal level" : "confidence")
                .line(
                        evidence.bound().name() + " bound",
                        DoubleStream.of(probabilities)
                                .map(probability -> (estimate().isCost() ? -1 : 1) * evidence.lowerAt(probability))
                                .toArray(),
                        DoubleStream.of(probabilities)
                                .map(probability -> 1 - probability)
                                .toArray())
                .reference("baseline", new double[] {baseline.threshold(), baseline.threshold()}, new double[] {0, 1})
                .plot();
    }

    /** A forecast of how many episodes like these would certify the policy with a given probability, such as 0.8. */
    public Forecast plan(double probability) {
        if (!evidence().terms().showsSpread()) {
            throw new NoEvidenceException(
                    "A forecast needs one term for each episode, which a refitted model lacks. Plan with "
                            + "another bound.");
        }
        estimate()
                .obstacle()
                .filter(found -> found.reason() != Reason.TOO_LITTLE_EVIDENCE)
                .ifPresent(found -> {
                    throw new NoEvidenceException("No number of episodes like these would certify it. " + found);
                });
        return new Forecast(
                this, policy, new DataPlan(evidence(), baseline.level(), diagnostics.episodes()), probability);
    }

    private Evidence evidence() {
        return estimate()
                .evidence()
                .orElseThrow(() -> new NoEvidenceException(
                        "This test has no terms to work from. It needs is, pdis or a doubly robust "
                                + "estimator, and episodes that the policy could have produced."));
    }

    /** What the policy had to beat. */
    public Baseline baseline() {
        return baseline;
    }

    /** How well the tested episodes cover the policy. */
    public Diagnostics diagnostics() {
        return diagnostics;
    }

    private String tested() {
        return baseline.policy().isPresent() ? (cost ? "saving" : "gain") : cost ? "cost" : "value";
    }

    private String title() {
        return (isCertified() ? "Certified: " : "Not certified: ") + policy;
    }

    private String side() {
        return estimate().isCost() ? "upper bound" : "lower bound";
    }

    private OptionalDouble bound() {
        return estimate().isCost() ? upperBound() : lowerBound();
    }

    private String lead() {
        String bound = bound().isEmpty()
                ? ""
                : " The " + side() + " on its " + tested() + " is " + Text.number(bound().getAsDouble());
        String end = bound.isEmpty() ? "" : ".";
        if (isCertified()) {
            return "It "
                    + (cost ? "costs less than " + baseline.toString().replace("a cost of ", "") : "beats " + baseline)
                    + " with " + Text.percent(1 - delta) + " confidence (" + label + ")." + bound + end;
        }
        Obstacle obstacle = obstacle().orElseThrow();
        String shown =
                switch (obstacle.reason()) {
                    case TOO_LITTLE_EVIDENCE -> guarantee() == Guarantee.NONE ? "" : bound + end;
                    case WORSE ->
                        " Its estimated " + tested() + " is "
                                + Text.number(estimate().value()) + ".";
                    case NO_GUARANTEE ->
                        bound.isEmpty()
                                ? ""
                                : bound + ", which " + (clearsBaseline() ? "clears " : "does not clear ") + baseline
                                        + ", without a guarantee.";
                    default -> "";
                };
        return obstacle.cause() + shown + " " + obstacle.nextStep();
    }

    @Override
    @Internal
    public List<View> views() {
        Estimate estimate = estimate();
        Grid grid = new Grid(
                        "verdict",
                        tested(),
                        side(),
                        estimate.isCost() ? "must be below" : "must exceed",
                        "estimator",
                        "bound",
                        "guarantee")
                .add(
                        verdict().toString(),
                        Evaluation.valueOf(estimate),
                        bound(),
                        baseline.threshold(),
                        estimate.estimator(),
                        estimate.bound().orElse("-"),
                        guarantee().toString());
        List<String> warnings = Stream.of(
                        diagnostics.warningsFor(List.of(estimate)), estimate.warnings(), test.advice())
                .flatMap(List::stream)
                .toList();
        List<String> facts = Stream.of(
                        reason().stream().map(reason -> "Reason: " + reason + "."),
                        estimate.sides().stream()
                                .map(sides -> "Its " + (cost ? "cost" : "value") + " is " + Text.number(sides.policy())
                                        + ", against " + Text.number(sides.baseline()) + " for "
                                        + Baseline.of(baseline.policy().orElseThrow()) + "."),
                        Stream.of(diagnostics + "."),
                        featureLine())
                .flatMap(lines -> lines)
                .toList();
        return List.of(new View(title(), lead(), grid, this::drawing, facts, estimate.assumptions(), warnings));
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = Json.verdict(obstacle());
        json.put("lowerBound", lowerBound());
        json.put("upperBound", upperBound());
        json.put("clearsBaseline", clearsBaseline());
        json.put("guarantee", guarantee());
        json.put("policy", policy);
        json.put("baseline", baseline);
        json.put("quantity", baseline.policy().isPresent() ? "gain" : tested());
        json.put("threshold", baseline.threshold());
        json.put("estimate", Evaluation.valueOf(estimate()));
        json.put(
                "value", estimate().sides().<Object>map(Estimate.Sides::policy).orElse(Evaluation.valueOf(estimate())));
        json.put(
                "baselineValue",
                estimate().sides().map(Estimate.Sides::baseline).orElse(null));
        json.put("estimator", estimate().estimator());
        json.put("bound", estimate().bound().orElse(null));
        json.put("assumptions", estimate().assumptions());
        json.put("diagnostics", Json.diagnostics(diagnostics));
        json.put("features", features());
        return json;
    }

    @Override
    Drawing drawing() {
        return new IntervalPlot(title(), axis, "policy")
                .row(
                        policy,
                        guarantee() == Guarantee.NONE
                                ? "no guarantee"
                                : "with " + Text.percent(1 - delta) + " " + side(),
                        Evaluation.valueOf(estimate()),
                        lowerBound(),
                        upperBound())
                .reference("baseline", baseline.threshold())
                .drawing();
    }
}
