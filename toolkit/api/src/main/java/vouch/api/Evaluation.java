package vouch.api;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Grid;
import vouch.api.internal.display.IntervalPlot;
import vouch.api.internal.display.Json;
import vouch.api.internal.display.View;
import vouch.core.Guarantee;
import vouch.core.Provenance;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Internal;
import vouch.method.Diagnostics;
import vouch.method.Estimate;
import vouch.method.Problem;

/** Estimates of one policy's value. */
public final class Evaluation extends Result {
    private final String policy;
    private final List<Estimate> estimates;
    private final Diagnostics diagnostics;
    private final double delta;
    private final String quantity;
    private final boolean cost;

    Evaluation(Problem problem, List<Estimate> estimates, Provenance provenance) {
        super(provenance, problem.outline().notes(), featuresOf(estimates.stream()));
        this.cost = problem.outline().isCost();
        this.policy = problem.policy().name();
        this.estimates = estimates;
        this.diagnostics = problem.diagnostics();
        this.delta = problem.settings().delta();
        this.quantity = quantity(problem);
    }

    /** What a value measures, for the label of an axis. */
    static String quantity(Problem problem) {
        return measure(problem) + (problem.outline().isCost() ? " (less is better)" : "");
    }

    /** The same for a gain over another policy, of which more is always better. */
    static String gain(Problem problem) {
        return (problem.outline().isCost() ? "saving in " : "gain in ") + measure(problem);
    }

    static String measure(Problem problem) {
        if (problem.longestEpisode() == 1) {
            return "mean " + problem.outline().rewardName() + " per decision";
        }
        if (problem.outline().isSlates()) {
            return "mean " + problem.outline().rewardName() + " per slate";
        }
        return (problem.outline().isCost() ? "expected total cost" : "expected return")
                + (problem.discount() == 1 ? "" : ", discount " + Text.exact(problem.discount()));
    }

    static List<String> featuresOf(Stream<Estimate> estimates) {
        return estimates
                .flatMap(estimate -> estimate.features().stream())
                .distinct()
                .toList();
    }

    @Internal
    public static OptionalDouble valueOf(Estimate estimate) {
        return estimate.hasValue() ? OptionalDouble.of(estimate.value()) : OptionalDouble.empty();
    }

    /** The estimates, in the order asked for. */
    public List<Estimate> estimates() {
        return estimates;
    }

    /** The estimate of the estimator with this name. */
    public Estimate estimate(String estimator) {
        return estimates.stream()
                .filter(estimate -> estimate.estimator().equalsIgnoreCase(estimator))
                .findFirst()
                .orElseThrow(() -> new VouchException("This result has no estimate " + Text.quote(estimator)
                        + ". It has: "
                        + Text.list(estimates.stream().map(Estimate::estimator).toList()) + "."));
    }

    /** How well the log covers the policy. */
    public Diagnostics diagnostics() {
        return diagnostics;
    }

    /** The mean return in the log, which estimates the logging policy's own value. */
    public double loggedValue() {
        return diagnostics.loggedValue();
    }

    @Override
    @Internal
    public List<View> views() {
        Grid grid = new Grid("estimator", "value", "lower", "upper", "bound", "guarantee");
        estimates.forEach(e -> grid.add(
                e.estimator(),
                valueOf(e),
                e.lower(),
                e.upper(),
                e.bound().orElse("-"),
                e.guarantee().toString()));
        List<String> facts = new ArrayList<>(List.of(diagnostics + "."));
        facts.addAll(View.attributed(estimates.stream()
                .map(e -> Map.entry(e.estimator(), described(e)))
                .toList()));
        featureLine().forEach(facts::add);
        List<String> warnings = new ArrayList<>(diagnostics.warningsFor(estimates));
        warnings.addAll(View.attributed(estimates.stream()
                .map(e -> Map.entry(e.estimator(), e.warnings()))
                .toList()));
        String lead = "Estimates with " + Text.percent(1 - delta) + " intervals. The logging policy's own mean is "
                + Text.number(loggedValue()) + "." + (cost ? " Less is better." : "");
        List<String> assumptions = estimates.stream()
                .flatMap(e -> e.assumptions().stream())
                .distinct()
                .toList();
        return List.of(new View(title(), lead, grid, this::drawing, facts, assumptions, warnings));
    }

    private String title() {
        return (cost ? "Cost of " : "Value of ") + policy;
    }

    private String kind(Estimate estimate) {
        if (estimate.bound().isEmpty()) {
            return "no interval";
        }
        return Text.percent(1 - delta) + ", "
                + (estimate.guarantee() == Guarantee.NONE ? "no guarantee" : estimate.guarantee());
    }

    /** The details that fit on a line. */
    private static List<String> described(Estimate estimate) {
        String line = estimate.details().entrySet().stream()
                .filter(detail -> !(detail.getValue() instanceof Collection))
                .map(detail -> detail.getKey() + " "
                        + (detail.getValue() instanceof Double number ? Text.number(number) : detail.getValue()))
                .collect(Collectors.joining("; "));
        return line.isEmpty() ? List.of() : List.of(line + ".");
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("policy", policy);
        json.put("estimates", estimates.stream().map(Json::estimate).toList());
        json.put("loggedValue", loggedValue());
        json.put("quantity", cost ? "cost" : "value");
        json.put("diagnostics", Json.diagnostics(diagnostics));
        return json;
    }

    @Override
    Drawing drawing() {
        IntervalPlot plot = new IntervalPlot(title(), quantity, "estimator");
        estimates.forEach(e -> plot.row(e.estimator(), kind(e), valueOf(e), e.lower(), e.upper()));
        return plot.reference("logging policy", loggedValue()).drawing();
    }
}
