package vouch.api;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Grid;
import vouch.api.internal.display.IntervalPlot;
import vouch.api.internal.display.Json;
import vouch.api.internal.display.View;
import vouch.core.Guarantee;
import vouch.core.Obstacle;
import vouch.core.Provenance;
import vouch.core.Text;
import vouch.core.internal.Internal;
import vouch.log.Log;
import vouch.method.Problem;
import vouch.method.internal.Assumptions;
import vouch.policy.Policy;
import vouch.safety.GuardedDecision;
import vouch.safety.Guardrail;

/** The outcome of a choice among candidates with guardrails. */
public final class GuardedImprovement extends Improvement {
    private static final int MOST_SHOWN = 12;

    private final Problem problem;
    private final List<Policy> candidates;
    private final List<Guardrail> guardrails;
    private final GuardedDecision decision;
    private final @Nullable GuardedDecision control;

    GuardedImprovement(
            Log searched,
            Problem problem,
            List<Policy> candidates,
            List<Guardrail> guardrails,
            GuardedDecision decision,
            @Nullable GuardedDecision control,
            List<String> features,
            Provenance provenance) {
        super(
                provenance,
                problem.log().notes(),
                features,
                adopted(decision.adopted().isPresent() && candidates.size() > 1, searched, decision.policy()),
                decision.adopted().isPresent()
                        ? Optional.empty()
                        : decision.obstacle()
                                .or(() -> Optional.of(tooLittleEvidence(
                                        problem.settings().delta(), "a better candidate respects every guardrail"))),
                decision.guarantee());
        this.problem = problem;
        this.candidates = candidates;
        this.guardrails = guardrails;
        this.decision = decision;
        this.control = control;
    }

    /** Every tested candidate with its bounds, and SNPL's noise scale. */
    public GuardedDecision decision() {
        return decision;
    }

    /** Beside SNPL, what a random subset of the candidates gave. Taking the better of the two would spend δ twice. */
    public Optional<GuardedDecision> control() {
        return Optional.ofNullable(control);
    }

    private String name(GuardedDecision.Tested tested) {
        return candidates.get(tested.index()).name();
    }

    private List<String> assumptions() {
        return guarantee() == Guarantee.NONE
                ? List.of()
                : Stream.concat(
                                new Assumptions(problem, null, Set.of()).assumptions().stream(),
                                Stream.of(
                                        "The candidates and their order were fixed without looking at these rows.",
                                        guarantee() == Guarantee.ASYMPTOTIC
                                                ? "The log is large enough for the estimates' errors to "
                                                        + "be nearly normal."
                                                : "Every action always had the declared least propensity, and "
                                                        + "no outcome can leave its range."))
                        .toList();
    }

    @Override
    @Internal
    public List<View> views() {
        Grid grid = new Grid(Stream.of(
                        Stream.of("candidate", problem.log().isCost() ? "saving" : "gain"),
                        IntStream.rangeClosed(1, guardrails.size()).mapToObj(j -> "bound " + j),
                        Stream.of("outcome"))
                .flatMap(part -> part)
                .toList());
        decision.tested().stream()
                .sorted(Comparator.comparing(tested -> !tested.passed()))
                .limit(MOST_SHOWN)
                .forEach(tested -> grid.add(Stream.<Stream<?>>of(
                                Stream.of(name(tested), tested.gain()),
                                tested.lowerBounds().stream(),
                                Stream.of(
                                        decision.adopted().equals(OptionalInt.of(tested.index()))
                                                ? "adopted"
                                                : tested.passed()
                                                        ? (guarantee() == Guarantee.NONE ? "no guarantee" : "passed")
                                                        : "too little evidence"))
                        .flatMap(part -> part)
                        .toArray()));
        String lead = obstacle()
                .map(Obstacle::toString)
                .orElse("It respects every guardrail with "
                        + Text.percent(1 - problem.settings().delta()) + " confidence ("
                        + Assumptions.label(problem, guarantee()) + ").");
        List<String> warnings = new ArrayList<>(problem.diagnostics().warnings());
        String goal = problem.log().rewardName();
        if (guardrails.stream().noneMatch(guardrail -> guardrail.outcome().equalsIgnoreCase(goal))) {
            warnings.add("No guardrail covers the goal " + Text.quote(goal)
                    + ", so its gain is only an estimate. To test it, add "
                    + (problem.log().isCost() ? "mayRise(" : "mayFall(") + Text.quote(goal) + ", 0).");
        }
        return List.of(new View(title(), lead, grid, this::drawing, facts(), assumptions(), warnings));
    }

    private List<String> facts() {
        List<String> facts = new ArrayList<>();
        IntStream.range(0, guardrails.size())
                .forEach(j ->
                        facts.add("Bound " + (j + 1) + " must exceed 0 for the guardrail: " + guardrails.get(j) + "."));
        facts.add("Tested " + decision.tested().size() + " of " + Text.count(candidates.size(), "candidate")
                + ", of which "
                + decision.tested().stream()
                        .filter(GuardedDecision.Tested::passed)
                        .count() + " passed"
                + (decision.tested().size() > MOST_SHOWN ? ". The table shows " + MOST_SHOWN + "." : "."));
        decision.noiseScale()
                .ifPresent(scale -> facts.add("The scan's noise has the scale " + Text.number(scale)
                        + ", where an outcome's whole range is 1."
                        + (scale > 1 ? " So chance, not the log, chose what was tested." : "")));
        if (control != null) {
            facts.add("As a control, testing " + Text.count(control.tested().size(), "random candidate")
                    + (control.adopted().isPresent()
                            ? " would adopt " + control.policy().name()
                            : " would keep the baseline")
                    + ". Taking the better of the two answers would spend delta twice.");
        }
        facts.add(problem.diagnostics() + ".");
        featureLine().forEach(facts::add);
        return facts;
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = outcome();
        json.put("guardrails", guardrails);
        json.put("level", decision.level());
        json.put("noiseScale", decision.noiseScale());
        json.put("control", control == null ? null : control.policy().name());
        json.put(
                "tested",
                decision.tested().stream()
                        .map(each -> new TreeMap<>(Map.of(
                                "policy",
                                name(each),
                                "gain",
                                each.gain(),
                                "slacks",
                                each.slacks(),
                                "lowerBounds",
                                each.lowerBounds())))
                        .toList());
        json.put("assumptions", assumptions());
        json.put("diagnostics", Json.diagnostics(problem.diagnostics()));
        return json;
    }

    /** The adopted candidate, or else the one with the highest gain, with each outcome against its own limit. */
    @Override
    Drawing drawing() {
        Optional<GuardedDecision.Tested> shown = decision.tested().stream()
                .min(Comparator.comparing(each -> !decision.adopted().equals(OptionalInt.of(each.index()))));
        IntervalPlot plot = new IntervalPlot(
                        shown.map(each -> "Guardrails of " + name(each)).orElse(title()),
                        "change from the baseline, in %",
                        "outcome")
                .reference("no change", 0);
        for (int j = 0; j < guardrails.size(); j++) {
            Guardrail guardrail = guardrails.get(j);
            double baseline = decision.baselines().get(j);
            DoubleUnaryOperator percent = slack -> 100
                    * (guardrail.limit() * baseline + (guardrail.isCeiling() ? -slack : slack))
                    / Math.abs(baseline);
            double slack = shown.isEmpty() ? Double.NaN : shown.get().slacks().get(j);
            double bound =
                    shown.isEmpty() ? Double.NaN : shown.get().lowerBounds().get(j);
            OptionalDouble value = DoubleStream.of(percent.applyAsDouble(slack))
                    .filter(Double::isFinite)
                    .findFirst();
            OptionalDouble end = DoubleStream.of(percent.applyAsDouble(bound))
                    .filter(Double::isFinite)
                    .findFirst();
            plot.row(
                            guardrail.outcome(),
                            bound > 0 ? "bound within its limit" : "bound beyond its limit",
                            value,
                            end,
                            OptionalDouble.empty())
                    .limit(100 * guardrail.limit() * (baseline < 0 ? -1 : 1));
        }
        return plot.drawing();
    }
}
