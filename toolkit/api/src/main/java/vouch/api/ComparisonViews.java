package vouch.api;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Grid;
import vouch.api.internal.display.IntervalPlot;
import vouch.api.internal.display.View;
import vouch.core.Guarantee;
import vouch.core.Obstacle;
import vouch.core.Text;
import vouch.method.Estimate;
import vouch.method.Gain;
import vouch.method.Interval;
import vouch.method.Problem;
import vouch.method.internal.Assumptions;
import vouch.safety.Guardrail;

/** Words and draws the sections of a {@link PolicyComparison}. */
final class ComparisonViews {

    private final String policy;
    private final String baseline;
    private final Problem problem;
    private final String confidence;
    private final String noun;

    ComparisonViews(Problem problem, String baseline) {
        this.policy = problem.policy().name();
        this.baseline = baseline;
        this.problem = problem;
        this.confidence = Text.percent(1 - problem.settings().delta());
        this.noun = problem.outline().isCost() ? "saving" : "gain";
    }

    /** The answer in a sentence, and the gain. */
    View answer(Gain gain, List<PolicyComparison.Change> changes, Stream<String> features) {
        Estimate estimate = gain.estimate();
        Interval absolute = gain.absolute();
        Interval relative = gain.relative();
        Grid grid = new Grid("quantity", "value", "lower", "upper", "verdict", "guarantee")
                .add(
                        noun,
                        absolute.value(),
                        absolute.lower(),
                        absolute.upper(),
                        gain.verdict().toString(),
                        estimate.guarantee().toString())
                .add(
                        "relative " + noun,
                        relative.value(),
                        relative.lower(),
                        relative.upper(),
                        "",
                        estimate.guarantee().and(Guarantee.ASYMPTOTIC).toString());
        String title = gain.verdict() == Gain.Verdict.UNDECIDED
                ? "Undecided: " + policy + " against " + baseline
                : (gain.verdict() == Gain.Verdict.BETTER ? "Better: " : "Worse: ") + policy + " against " + baseline;
        List<String> facts = Stream.of(
                        estimate.sides().stream()
                                .map(sides -> "Its " + (problem.outline().isCost() ? "cost" : "value") + " is "
                                        + Text.number(sides.policy()) + ", against " + Text.number(sides.baseline())
                                        + ", by " + estimate.estimator() + "."),
                        Stream.of(problem.diagnostics() + "."),
                        features)
                .flatMap(lines -> lines)
                .toList();
        Supplier<Drawing> drawing = () -> new IntervalPlot(title, Evaluation.gain(problem), "")
                .row(policy, kind(estimate), absolute.value(), absolute.lower(), absolute.upper())
                .reference("no " + noun, 0)
                .drawing();
        return new View(
                title,
                sentence(gain) + guardrails(changes),
                grid,
                drawing,
                facts,
                estimate.assumptions(),
                Stream.concat(
                                problem.diagnostics().warningsFor(List.of(estimate)).stream(),
                                estimate.warnings().stream())
                        .toList());
    }

    private String kind(Estimate estimate) {
        return estimate.guarantee() == Guarantee.NONE ? "no guarantee" : confidence + ", " + estimate.guarantee();
    }

    private String sentence(Gain gain) {
        Estimate estimate = gain.estimate();
        if (!estimate.hasValue()) {
            return estimate.obstacle().orElseThrow().toString();
        }
        double change = problem.outline().asLogged(estimate.value());
        String effect = (change < 0 ? "lowers " : "raises ") + Evaluation.measure(problem) + " by "
                + Text.number(Math.abs(change))
                + gain.relative().value().stream()
                        .mapToObj(share -> ", or " + Text.percent(Math.abs(share)))
                        .collect(Collectors.joining());
        if (estimate.guarantee() == Guarantee.NONE) {
            return "By the estimate, which has no guarantee, " + policy + " " + effect + ". "
                    + estimate.obstacle().orElseThrow();
        }
        String label = " with " + confidence + " confidence (" + Assumptions.label(problem, estimate.guarantee()) + ")";
        return gain.verdict() == Gain.Verdict.UNDECIDED
                ? "The log does not show which is better: the " + noun + " lies between "
                        + Text.number(gain.absolute().ends().low()) + " and "
                        + Text.number(gain.absolute().ends().high()) + label + "."
                : "The policy " + policy + " is " + gain.verdict() + " than " + baseline + label + ": it " + effect
                        + ".";
    }

    private static String guardrails(List<PolicyComparison.Change> changes) {
        Function<String, List<String>> named = verdict -> changes.stream()
                .filter(change ->
                        change.guardrail().isPresent() && change.verdict().equals(verdict))
                .map(PolicyComparison.Change::name)
                .toList();
        List<String> broken = named.apply(PolicyComparison.BROKEN);
        List<String> open = named.apply(Gain.Verdict.UNDECIDED.toString());
        return (broken.isEmpty() ? "" : " It breaks the guardrail on " + Text.list(broken) + ".")
                + (open.isEmpty() ? "" : " The guardrail on " + Text.list(open) + " is undecided.")
                + (broken.isEmpty()
                                && open.isEmpty()
                                && !named.apply(PolicyComparison.WITHIN_LIMIT).isEmpty()
                        ? " Every guardrail holds."
                        : "");
    }

    /** Each further outcome against its own limit. */
    View changes(List<PolicyComparison.Change> changes) {
        Grid grid = new Grid("outcome", "baseline", "change", "lower", "upper", "limit", "verdict");
        String title =
                changes.stream().anyMatch(change -> change.guardrail().isPresent()) ? "Guardrails" : "Other outcomes";
        IntervalPlot plot =
                new IntervalPlot(title, "change from the baseline, in %", "outcome").reference("no change", 0);
        for (PolicyComparison.Change each : changes) {
            Interval change = each.change();
            grid.add(
                    each.name(),
                    each.estimate().sides().stream()
                            .mapToDouble(Estimate.Sides::baseline)
                            .findFirst(),
                    change.value(),
                    change.lower(),
                    change.upper(),
                    each.guardrail().map(Guardrail::allowance).orElse("-"),
                    each.verdict());
            Interval percent = each.relativeChange().times(100);
            plot.row(each.name(), each.verdict(), percent.value(), percent.lower(), percent.upper());
            each.guardrail().ifPresent(guardrail -> plot.limit(100 * guardrail.limit()));
        }
        return new View(
                title,
                together(changes.stream().map(PolicyComparison.Change::estimate).toList(), "outcome"),
                grid,
                plot::drawing,
                List.of(),
                List.of(),
                obstacles(changes.stream().map(each -> Map.entry(each.name(), each.estimate()))));
    }

    /** The gain in each segment, beside that of the whole log. */
    View segments(List<PolicyComparison.Segment> segments, Gain whole) {
        String title = "By "
                + Text.list(segments.stream()
                        .map(PolicyComparison.Segment::column)
                        .distinct()
                        .toList());
        Grid grid = new Grid("segment", "episodes", noun, "lower", "upper", "verdict");
        IntervalPlot plot = new IntervalPlot(title, Evaluation.gain(problem), "segment").reference("no " + noun, 0);
        for (PolicyComparison.Segment segment : segments) {
            Interval gain = segment.gain().absolute();
            String verdict = segment.gain().verdict().toString();
            grid.add(segment.name(), segment.episodes(), gain.value(), gain.lower(), gain.upper(), verdict);
            plot.row(segment.name(), verdict, gain.value(), gain.lower(), gain.upper());
        }
        plot.row(
                "all",
                "whole log",
                whole.absolute().value(),
                whole.absolute().lower(),
                whole.absolute().upper());
        return new View(
                title,
                together(
                        segments.stream()
                                .map(segment -> segment.gain().estimate())
                                .toList(),
                        "segment"),
                grid,
                plot::drawing,
                List.of("Two segments need not differ just because only one of them is decided."),
                List.of(),
                obstacles(segments.stream()
                        .filter(each -> !each.gain()
                                .estimate()
                                .obstacle()
                                .equals(whole.estimate().obstacle()))
                        .map(each -> Map.entry(each.name(), each.gain().estimate()))));
    }

    private String together(List<Estimate> estimates, String what) {
        Guarantee weakest = estimates.stream()
                .map(Estimate::guarantee)
                .filter(guarantee -> guarantee != Guarantee.NONE)
                .reduce(Guarantee::and)
                .orElse(Guarantee.NONE);
        return weakest == Guarantee.NONE
                ? "These intervals have no guarantee."
                : "The intervals allow for " + Text.count(estimates.size(), what) + ", and hold together with "
                        + confidence + " confidence (" + Assumptions.label(problem, weakest) + ").";
    }

    private static List<String> obstacles(Stream<Map.Entry<String, Estimate>> named) {
        return View.attributed(named.map(each -> Map.entry(
                        each.getKey(),
                        each.getValue().obstacle().map(Obstacle::toString).stream()
                                .toList()))
                .toList());
    }
}
