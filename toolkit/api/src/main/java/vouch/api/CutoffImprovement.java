package vouch.api;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import vouch.core.Guarantee;
import vouch.core.Provenance;
import vouch.internal.Text;
import vouch.method.Diagnostics;
import vouch.method.Problem;
import vouch.safety.CutoffDecision;
import vouch.safety.Thresholds;

/** The outcome of a search over threshold policies. */
public final class CutoffImprovement extends Improvement {
    private final Thresholds thresholds;
    private final CutoffDecision decision;
    private final Diagnostics diagnostics;
    private final double delta;
    private final String quantity;

    CutoffImprovement(Problem problem, Thresholds thresholds, CutoffDecision decision, Provenance provenance) {
        super(provenance, problem.log().notes(), decision.policy(), decision.improved(), decision.guarantee());
        this.thresholds = thresholds;
        this.decision = decision;
        this.diagnostics = problem.diagnostics();
        this.delta = problem.settings().delta();
        this.quantity = Evaluation.quantity(problem);
    }

    /** The cutoff, the guarantee, and every candidate's gain and bound. */
    public CutoffDecision decision() {
        return decision;
    }

    /** The cutoffs that were left out for having too few rows in an arm. */
    public List<Double> leftOut() {
        return decision.cutoffs().stream()
                .filter(cutoff -> !cutoff.eligible())
                .map(CutoffDecision.Cutoff::value)
                .toList();
    }

    private List<CutoffDecision.Cutoff> tested() {
        return decision.cutoffs().stream()
                .filter(cutoff -> cutoff.lowerBound().isPresent())
                .toList();
    }

    private List<String> assumptions() {
        if (decision.guarantee() == Guarantee.NONE) {
            return List.of();
        }
        return List.of(
                "Rows are independent, the propensities are the true ones, and the world will behave as it did.",
                decision.guarantee() == Guarantee.ASYMPTOTIC
                        ? "The log is large enough for the gains' errors to be nearly normal."
                        : "Each term is sub-Gaussian with the declared sigma.");
    }

    @Override
    List<View> views() {
        Grid grid = new Grid("tested cutoff", "gain", "lower bound", "outcome");
        tested().forEach(c -> grid.add(
                c.value(),
                c.gain(),
                c.lowerBound(),
                c.value() == decision.cutoff()
                        ? "adopted"
                        : c.lowerBound().orElseThrow() > 0 ? "passed" : "too little evidence"));
        String confidence = Text.percent(1 - delta) + " confidence";
        String lead = isImproved()
                ? "It beats the baseline with " + confidence + " (guarantee: " + decision.guarantee() + ")."
                : "The log holds too little evidence to show, with " + confidence + ", that another cutoff is better.";
        List<String> warnings = new ArrayList<>(diagnostics.warnings());
        if (!leftOut().isEmpty()) {
            warnings.add(
                    "Left out, for too few treated or untreated rows where they differ from the baseline: the cutoffs "
                            + Text.list(leftOut().stream().map(Text::number).toList()) + ".");
        }
        List<String> facts = List.of(
                "Gains are estimated on the whole log, and bounds on the four fifths that did not choose the cutoffs.",
                diagnostics + ".");
        return List.of(new View(title(), lead, grid, this::drawing, facts, assumptions(), warnings));
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = outcome();
        json.put("cutoff", decision.cutoff());

        json.put(
                "tested",
                tested().stream()
                        .map(c -> new TreeMap<>(
                                Map.of("cutoff", c.value(), "gain", c.gain(), "lowerBound", c.lowerBound())))
                        .toList());
        json.put("leftOut", leftOut());
        json.put("assumptions", assumptions());
        json.put("diagnostics", Json.diagnostics(diagnostics));
        return json;
    }

    private static double[] column(List<CutoffDecision.Cutoff> cutoffs, ToDoubleFunction<CutoffDecision.Cutoff> field) {
        return cutoffs.stream().mapToDouble(field).toArray();
    }

    @Override
    Drawing drawing() {
        double[] all = column(decision.cutoffs(), CutoffDecision.Cutoff::value);
        return Figure.of(title(), "cutoff on " + thresholds.score(), "gain in " + quantity)
                .line("estimated gain", all, column(decision.cutoffs(), CutoffDecision.Cutoff::gain))
                .points(
                        "lower bound, if tested",
                        column(tested(), CutoffDecision.Cutoff::value),
                        column(tested(), c -> c.lowerBound().orElseThrow()))
                .reference("baseline", new double[] {all[0], all[all.length - 1]}, new double[2])
                .drawing();
    }
}
