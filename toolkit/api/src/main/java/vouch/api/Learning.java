package vouch.api;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.XYChart;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Grid;
import vouch.api.internal.display.TreeDiagram;
import vouch.api.internal.display.View;
import vouch.core.Provenance;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Internal;
import vouch.learning.TreePolicy;
import vouch.method.Curve;
import vouch.method.Learned;
import vouch.policy.Policy;

/** A learned policy, with the curves of its training. It says nothing about how good the policy is. */
public final class Learning extends Result {
    private final Learned learned;
    private final Policy policy;
    private final boolean offline;
    private final List<String> aboutFeatures;

    Learning(
            Learned learned,
            Policy policy,
            boolean offline,
            Provenance provenance,
            List<String> notes,
            List<String> features,
            List<String> aboutFeatures) {
        super(provenance, notes, features);
        this.aboutFeatures = aboutFeatures;
        this.learned = learned;
        this.policy = policy;
        this.offline = offline;
    }

    /** The policy. */
    public Policy policy() {
        return policy;
    }

    /** Its rules, if it is a tree. {@link #plot()} then draws them. */
    public Optional<TreePolicy> tree() {
        return learned.policy() instanceof TreePolicy tree ? Optional.of(tree) : Optional.empty();
    }

    /** The curves. {@link #plot()} draws the first. */
    public List<Curve> curves() {
        return learned.curves();
    }

    /** The curve with this name. */
    public Curve curve(String name) {
        return curves().stream()
                .filter(curve -> curve.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new VouchException("There is no curve " + Text.quote(name) + ". The curves are: "
                        + Text.list(curves().stream().map(Curve::name).toList()) + "."));
    }

    /** A new chart of the curve with this name. */
    public XYChart plot(String name) {
        return drawing(curve(name)).chart();
    }

    private String title() {
        return "Learned: " + policy().name();
    }

    @Override
    Optional<Policy> chosen() {
        return Optional.of(policy());
    }

    @Override
    @Internal
    public List<View> views() {
        return List.of(view((tree().isPresent()
                        ? "The rows that taught a tree flatter it. "
                        : "Losses do not tell how good a policy is. ")
                + (offline
                        ? "Evaluate or certify it on episodes that it did not learn from."
                        : "Measure it with the environment's returns(...).")));
    }

    View view(String lead) {
        return new View(
                title(),
                lead,
                tree().map(Learning::rules).orElseGet(this::curveEnds),
                this::drawing,
                featureLine().toList(),
                List.of(),
                Stream.concat(aboutFeatures.stream(), learned.warnings().stream())
                        .toList());
    }

    private static Grid rules(TreePolicy tree) {
        Grid grid = new Grid("where", "action", "share of the rows");
        tree.rules()
                .forEach(rule ->
                        grid.add(rule.where(), rule.leaf().action(), rule.leaf().share()));
        return grid;
    }

    private Grid curveEnds() {
        Grid grid = new Grid("curve", "first", "last", "updates");
        curves().forEach(curve -> grid.add(
                curve.name(),
                curve.values().get(0),
                curve.last(),
                curve.updates().get(curve.updates().size() - 1)));
        return grid;
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("policy", policy().name());
        tree().ifPresent(tree -> json.put(
                "rules",
                tree.rules().stream()
                        .map(rule -> new TreeMap<>(Map.of(
                                "where",
                                rule.conditions(),
                                "action",
                                rule.leaf().action(),
                                "share",
                                rule.leaf().share())))
                        .toList()));
        json.put(
                "curves",
                curves().stream()
                        .map(curve -> new TreeMap<>(
                                Map.of("name", curve.name(), "updates", curve.updates(), "values", curve.values())))
                        .toList());
        return json;
    }

    @Override
    Drawing drawing() {
        if (tree().isPresent()) {
            return TreeDiagram.of(title(), tree().get());
        }
        return curves().isEmpty()
                ? Figure.of(title(), "updates", "")
                        .reference("no curves", new double[] {0, 1}, new double[2])
                        .drawing()
                : drawing(curves().get(0));
    }

    private Drawing drawing(Curve curve) {
        return Figure.of(title(), "updates", curve.name())
                .line(
                        curve.name(),
                        curve.updates().stream().mapToDouble(update -> update).toArray(),
                        curve.values().stream().mapToDouble(value -> value).toArray())
                .drawing();
    }
}
