package vouch.onnx;

import ai.onnx.proto.OnnxMl;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.store.Stored;
import vouch.log.ActionSpace;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.log.StateSpace;
import vouch.log.internal.fitting.TrainingFingerprint;
import vouch.log.internal.table.Spaces;
import vouch.policy.ActionDistribution;
import vouch.policy.Policy;
import vouch.policy.Signature;

/**
 * Turns a policy, as it is saved, into an ONNX model with an input for each feature. For discrete actions its outputs
 * are "action", the likeliest label, and "probabilities". For continuous ones "action" is the action without noise.
 */
final class PolicyGraph {

    private final Graph graph = new Graph();
    private final Stored stored;
    private final ActionSpace actions;
    private final @Nullable Log log;

    PolicyGraph(Policy policy, @Nullable Log log) {
        this.stored = Stored.describe(policy);
        this.log = log;
        this.actions = policy.signature()
                .flatMap(Signature::actions)
                .filter(own -> log == null || own.size() > 1 || !own.isDiscrete())
                .orElseGet(() -> requiredLog().actions());
    }

    private Log requiredLog() {
        if (log == null) {
            throw new VouchException("It does not know the names of its features and actions. Give a log that has "
                    + "them, as in Vouch.save(policy, log, file).");
        }
        return log;
    }

    static VouchException unsupported(String what) {
        return new VouchException("ONNX takes trees, thresholds, and linear and dense neural policies, but this has "
                + what + ". Save it as .vouch, and apply it with ./vouch score.");
    }

    OnnxMl.ModelProto model() {
        String value = of(stored);
        if (!graph.hasInputs() && log != null) {
            // A constant policy still needs an input, to tell how many rows there are.
            log.states().features().stream().limit(1).forEach(graph::feature);
        }
        String rows = graph.forEachRow(value);
        if (actions.isDiscrete()) {
            graph.output("action", graph.likeliest(rows, actions.names()));
        }
        graph.output(actions.isDiscrete() ? "probabilities" : "action", rows, actions.size());
        return graph.model(Map.of(
                ModelMetadata.VERSION,
                Integer.toString(ModelMetadata.FORMAT_VERSION),
                ModelMetadata.ACTIONS,
                ModelMetadata.json(actions.names()),
                ModelMetadata.TRAINING_LOGS,
                ModelMetadata.json(TrainingFingerprint.within(stored)
                        .map(TrainingFingerprint::text)
                        .distinct()
                        .toList())));
    }

    /** The probabilities of discrete actions, or a continuous action. */
    private String of(Stored policy) {
        return switch (policy.kind()) {
            case "named" -> of(policy.child("policy"));
            case "without noise" ->
                actions.isDiscrete() ? graph.best(of(policy.child("policy"))) : of(policy.child("policy"));
            case "epsilon-greedy" ->
                blend(
                        List.of(uniform(), graph.best(of(policy.child("policy")))),
                        policy.number("epsilon"),
                        1 - policy.number("epsilon"));
            case "mixture" ->
                blend(policy.children("policies").stream().map(this::of).toList(), policy.doubles("shares"));
            case "uniform" -> uniform();
            case "always" -> certain(policy.text("action"));
            case "threshold" ->
                graph.op(
                        "Where",
                        graph.op(
                                "GreaterOrEqual",
                                graph.feature(Feature.number(policy.text("score"))),
                                graph.row(policy.number("cutoff"))),
                        certain(policy.text("above")),
                        certain(policy.text("below")));
            case "policy tree" -> tree(policy.child("root"), Spaces.features(policy.children("features")));
            case "softmax-linear" -> graph.op("Softmax", linear(policy.rows("weights")));
            case "gaussian-linear" -> linear(policy.rows("weights"));
            case "tilted softmax" -> tilted(policy);
            case "differentiable" -> new NetworkGraph(graph, actions).differentiable(policy);
            case "neural policy" -> new NetworkGraph(graph, actions).neural(policy);
            default -> throw unsupported("a part of the kind " + Text.quote(policy.kind()));
        };
    }

    private String uniform() {
        return graph.row(DoubleStream.generate(() -> 1.0 / actions.size())
                .limit(actions.size())
                .toArray());
    }

    private String certain(String action) {
        return graph.row(ActionDistribution.certain(actions.size(), actions.indexOf(action))
                .probabilities());
    }

    private String blend(List<String> parts, double... shares) {
        if (!actions.isDiscrete()) {
            throw unsupported("a mixture of continuous actions");
        }
        return graph.op(
                "Sum",
                IntStream.range(0, shares.length)
                        .mapToObj(i -> graph.op("Mul", parts.get(i), graph.row(shares[i])))
                        .toArray(String[]::new));
    }

    private String tree(Stored node, List<Feature> features) {
        if (node.kind().equals("leaf")) {
            return certain(node.text("action"));
        }
        Feature feature = features.stream()
                .filter(each -> each.name().equals(node.text("feature")))
                .findFirst()
                .orElseThrow();
        String value = graph.feature(feature);
        List<String> tests = new ArrayList<>();
        if (feature.isCategorical()) {
            node.texts("levels")
                    .forEach(level -> tests.add(
                            graph.op("Equal", value, graph.row(feature.levels().indexOf(level)))));
        } else {
            tests.add(graph.op("LessOrEqual", value, graph.row(node.number("threshold"))));
        }
        if (node.flag("missing")) {
            tests.add(
                    feature.isCategorical()
                            ? graph.op("Equal", value, graph.row(feature.width()))
                            : graph.op("IsNaN", value));
        }
        return graph.op(
                "Where",
                tests.stream()
                        .reduce((first, later) -> graph.op("Or", first, later))
                        .orElseThrow(),
                tree(node.child("yes"), features),
                tree(node.child("no"), features));
    }

    /** Each row of weights may end in an intercept. */
    private String linear(double[][] rows) {
        StateSpace states = requiredLog().states();
        int width = states.width();
        if (width == 0
                || rows.length != actions.size()
                || Stream.of(rows).anyMatch(row -> row.length != width && row.length != width + 1)) {
            throw new VouchException("Its weights do not fit the log's " + Text.count(width, "input") + " and "
                    + Text.count(actions.size(), "action") + ". Give the log that it was made for.");
        }
        double[] weights = new double[(width + 1) * rows.length];
        Arrays.setAll(
                weights,
                i -> i / rows.length < rows[i % rows.length].length ? rows[i % rows.length][i / rows.length] : 0);
        return graph.dense(graph.vector(states.features()), weights, 0, width, rows.length);
    }

    /** A prior times the exponential of a constant, some scaled numbers and some indicators. */
    private String tilted(Stored policy) {
        Stored basis = policy.child("basis");
        List<Stored> numbers = basis.children("numbers");
        List<Feature> categories = Spaces.features(basis.children("categories"));
        if (basis.integer("order") > 0 || !basis.texts("states").isEmpty() || numbers.size() + categories.size() == 0) {
            throw unsupported("a table or a Fourier basis");
        }
        List<String> parts = new ArrayList<>();
        numbers.forEach(scale -> parts.add(graph.standardised(
                graph.feature(Feature.number(scale.text("name"))),
                new int[1],
                j -> scale.number("origin"),
                j -> 1 / scale.number("unit"))));
        if (!categories.isEmpty()) {
            parts.add(graph.vector(categories));
        }
        double[] byAction = policy.doubles("weights");
        int size = byAction.length / actions.size();
        double[] weights = new double[byAction.length];
        Arrays.setAll(weights, i -> byAction[i % actions.size() * size + (i / actions.size() + 1) % size]);
        return graph.op(
                "Softmax",
                graph.op(
                        "Add",
                        graph.op("Log", of(policy.child("prior"))),
                        graph.dense(graph.beside(parts), weights, 0, size - 1, actions.size())));
    }
}
