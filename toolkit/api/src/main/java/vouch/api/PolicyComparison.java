package vouch.api;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Json;
import vouch.api.internal.display.View;
import vouch.core.Guarantee;
import vouch.core.Obstacle;
import vouch.core.Provenance;
import vouch.core.Range;
import vouch.core.internal.Internal;
import vouch.method.Diagnostics;
import vouch.method.Estimate;
import vouch.method.Gain;
import vouch.method.Interval;
import vouch.method.Problem;
import vouch.policy.Policy;
import vouch.safety.Baseline;
import vouch.safety.Guardrail;

/** How much better one policy is than another: overall, in further outcomes, and by segment. */
public final class PolicyComparison extends Result {

    /**
     * The gain on some of the episodes. Its interval allows for the number of segments.
     *
     * @param name their value in the column
     * @param column the column
     * @param episodes how many they are
     * @param gain the gain
     */
    public record Segment(String name, String column, int episodes, Gain gain) {}

    /**
     * The change in a further outcome, in the log's units. Its intervals allow for the number of such outcomes.
     *
     * @param name the outcome, or a ratio such as "spend per orders"
     * @param estimate what holds the two values and the guarantee
     * @param change the policy's value minus the baseline's
     * @param relativeChange the same as a share of the size of the baseline's
     * @param guardrail its limit, if it has one
     * @param verdict "higher", "lower" or "undecided", or under a limit "holds", "broken" or "undecided"
     */
    public record Change(
            String name,
            Estimate estimate,
            Interval change,
            Interval relativeChange,
            Optional<Guardrail> guardrail,
            String verdict) {

        /** The sign turns a gain into the log's units. */
        static Change of(String name, Gain gain, double sign, @Nullable Guardrail guardrail) {
            Interval change = gain.absolute().times(sign);
            Interval relative = gain.relative().times(sign);
            double limit = guardrail == null ? 0 : guardrail.limit();
            Range ends =
                    gain.estimate().guarantee() == Guarantee.NONE ? Range.ALL : (limit == 0 ? change : relative).ends();
            boolean above = ends.low() > limit;
            String verdict = ends.contains(limit) || (limit == 0 && gain.verdict() == Gain.Verdict.UNDECIDED)
                    ? Gain.Verdict.UNDECIDED.toString()
                    : guardrail == null
                            ? (above ? "higher" : "lower")
                            : above == guardrail.isCeiling() ? BROKEN : WITHIN_LIMIT;
            return new Change(name, gain.estimate(), change, relative, Optional.ofNullable(guardrail), verdict);
        }
    }

    static final String WITHIN_LIMIT = "holds";
    static final String BROKEN = "broken";

    private final Gain gain;
    private final List<Change> changes;
    private final List<Segment> segments;
    private final Diagnostics diagnostics;
    private final @Nullable Overlap overlap;
    private final @Nullable Sensitivity sensitivity;
    private final ComparisonViews views;
    private final String policy;
    private final String baseline;
    private final boolean cost;

    PolicyComparison(
            Problem problem,
            Policy baseline,
            Gain gain,
            List<Change> changes,
            List<Segment> segments,
            @Nullable Overlap overlap,
            @Nullable Sensitivity sensitivity,
            Provenance provenance) {
        super(
                provenance,
                problem.outline().notes(),
                Evaluation.featuresOf(Stream.concat(
                        Stream.of(gain.estimate()), changes.stream().map(Change::estimate))));
        this.gain = gain;
        this.changes = List.copyOf(changes);
        this.segments = List.copyOf(segments);
        this.diagnostics = problem.diagnostics();
        this.overlap = overlap;
        this.sensitivity = sensitivity;
        this.policy = problem.policy().name();
        this.baseline = Baseline.of(baseline).toString();
        this.cost = problem.outline().isCost();
        this.views = new ComparisonViews(problem, this.baseline);
    }

    /** The gain in the reward, or the saving in the cost, with its intervals. */
    public Gain gain() {
        return gain;
    }

    /** Better or worse if an interval with a guarantee shows it, and otherwise undecided. */
    public Gain.Verdict verdict() {
        return gain.verdict();
    }

    /** How far the verdict can be relied on. */
    public Guarantee guarantee() {
        return gain.estimate().guarantee();
    }

    /** The further outcomes, ratios and guardrails, in the order asked for. */
    public List<Change> changes() {
        return changes;
    }

    /** The segments. */
    public List<Segment> segments() {
        return segments;
    }

    /** How well the log covers the policy. */
    public Diagnostics diagnostics() {
        return diagnostics;
    }

    /** The weights and the balance; empty for a streamed log, and where there are no weights. */
    public Optional<Overlap> overlap() {
        return Optional.ofNullable(overlap);
    }

    /** What hidden confounding could do; empty unless the log holds single decisions among discrete actions. */
    public Optional<Sensitivity> sensitivity() {
        return Optional.ofNullable(sensitivity);
    }

    @Override
    @Internal
    public List<View> views() {
        List<View> all = new ArrayList<>(List.of(views.answer(gain, changes, featureLine())));
        if (!changes.isEmpty()) {
            all.add(views.changes(changes));
        }
        if (!segments.isEmpty()) {
            all.add(views.segments(segments, gain));
        }
        Stream.of(overlap(), sensitivity()).flatMap(Optional::stream).forEach(check -> all.addAll(check.views()));
        return all;
    }

    @Override
    Map<String, @Nullable Object> json() {
        Estimate estimate = gain.estimate();
        Map<String, @Nullable Object> json = gainJson(gain);
        json.put("reason", estimate.obstacle().map(Obstacle::reason).orElse(null));
        json.put("policy", policy);
        json.put("baseline", baseline);
        json.put("quantity", cost ? "cost" : "value");
        json.put("estimator", estimate.estimator());
        json.put("bound", estimate.bound().orElse(null));
        json.put("outcomes", changes.stream().map(PolicyComparison::json).toList());
        json.put("segments", segments.stream().map(PolicyComparison::json).toList());
        json.put("sensitivity", sensitivity().map(Sensitivity::json).orElse(null));
        json.put("assumptions", estimate.assumptions());
        json.put("diagnostics", Json.diagnostics(diagnostics));
        return json;
    }

    private static Map<String, @Nullable Object> gainJson(Gain gain) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("verdict", gain.verdict());
        json.put("gain", Json.interval(gain.absolute()));
        json.put("relativeGain", Json.interval(gain.relative()));
        json.putAll(valuesJson(gain.estimate()));
        return json;
    }

    private static Map<String, @Nullable Object> valuesJson(Estimate estimate) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("guarantee", estimate.guarantee());
        json.put("value", estimate.sides().map(Estimate.Sides::policy).orElse(null));
        json.put("baselineValue", estimate.sides().map(Estimate.Sides::baseline).orElse(null));
        return json;
    }

    private static Map<String, @Nullable Object> json(Segment segment) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("name", segment.name());
        json.put("column", segment.column());
        json.put("episodes", segment.episodes());
        json.putAll(gainJson(segment.gain()));
        return json;
    }

    private static Map<String, @Nullable Object> json(Change change) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("name", change.name());
        json.put("verdict", change.verdict());
        json.put("change", Json.interval(change.change()));
        json.put("relativeChange", Json.interval(change.relativeChange()));
        json.put("limit", change.guardrail().map(Guardrail::limit).orElse(null));
        json.putAll(valuesJson(change.estimate()));
        return json;
    }

    @Override
    Drawing drawing() {
        return views().get(0).drawing().get();
    }
}
