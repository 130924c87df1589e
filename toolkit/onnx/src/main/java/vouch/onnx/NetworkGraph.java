package vouch.onnx;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.Range;
import vouch.core.internal.store.Stored;
import vouch.log.ActionSpace;
import vouch.log.Feature;
import vouch.log.internal.table.Spaces;

/** Adds the layers of a saved linear or neural policy to a graph. */
record NetworkGraph(Graph graph, ActionSpace actions) {

    private String states(Stored frame) {
        List<Feature> features = Spaces.features(frame.children("features"));
        if (features.isEmpty()) {
            throw PolicyGraph.unsupported("no features");
        }
        return graph.vector(features);
    }

    /** A policy of {@code linearPolicy} or {@code networkPolicy}. */
    String differentiable(Stored policy) {
        if (policy.text("form").equals("table")) {
            throw PolicyGraph.unsupported("a table");
        }
        Stored wiring = policy.child("wiring");
        String flow = states(wiring.child("frame"));
        if (wiring.has("scale")) {
            Stored scale = wiring.child("scale");
            double[] sizes = scale.doubles("sizes");
            flow = graph.standardised(
                    flow,
                    scale.ints("kept"),
                    j -> sizes[j] * scale.doubles("means")[j],
                    j -> 1 / (sizes[j] * scale.doubles("deviations")[j]));
        }
        int[] sizes = policy.ints("sizes");
        for (int layer = 1, at = 0; layer < sizes.length; at += (sizes[layer - 1] + 1) * sizes[layer], layer++) {
            flow = graph.dense(flow, policy.doubles("parameters"), at, sizes[layer - 1], sizes[layer]);
            flow = layer == sizes.length - 1 ? flow : activated(flow, policy.text("form"));
        }
        List<Range> ranges = Stream.of(wiring.rows("ranges"))
                .map(ends -> new Range(ends[0], ends[1]))
                .toList();
        return actions.isDiscrete() ? graph.op("Softmax", flow) : ranges.isEmpty() ? flow : stretched(flow, ranges);
    }

    /** A deep learner's policy. */
    String neural(Stored policy) {
        Stored codec = policy.child("codec");
        Stored scorer = policy.child("scorer");
        String head = policy.text("head");
        if (codec.has("context")
                || head.equals("decoded")
                || !scorer.kind().equals("network")
                || scorer.integer("members") > 1
                || !scorer.child("blueprint").kind().equals("mlp")) {
            throw PolicyGraph.unsupported("anchors, a task's code, a sampler or several networks");
        }
        double[] means = codec.child("scale").doubles("means");
        double[] deviations = codec.child("scale").doubles("deviations");
        String outputs = layers(
                graph.standardised(
                        states(codec.child("frame")),
                        IntStream.range(0, means.length).toArray(),
                        j -> means[j],
                        j -> deviations[j] == 0 ? 0 : 1 / deviations[j]),
                scorer);
        if (!actions.isDiscrete()) {
            String centre =
                    graph.columns(outputs, IntStream.range(0, actions.size()).toArray());
            return stretched(head.equals("gaussian") ? centre : graph.op("Tanh", centre), actions.ranges());
        }
        double[] bars = new double[actions.size()];
        IntStream.of(codec.has("barred") ? codec.ints("barred") : new int[0])
                .forEach(action -> bars[action] = -Float.MAX_VALUE);
        String scores = graph.op("Add", outputs, graph.row(bars));
        return head.equals("greedy") ? graph.best(scores) : graph.op("Softmax", scores);
    }

    private String layers(String inputs, Stored network) {
        Stored form = network.child("blueprint");
        int[] widths = form.ints("widths");
        double[] weights = IntStream.of(network.ints("weights"))
                .mapToDouble(Float::intBitsToFloat)
                .toArray();
        String flow = inputs;
        int at = 0;
        for (int layer = 1; layer < widths.length; layer++) {
            int width = widths[layer];
            flow = graph.dense(flow, weights, at, widths[layer - 1], width);
            at += (widths[layer - 1] + 1) * width;
            if (layer < widths.length - 1 && form.flag("layerNorm")) {
                flow = graph.op(
                        "LayerNormalization",
                        flow,
                        graph.constant(Arrays.copyOfRange(weights, at, at + width), width),
                        graph.constant(Arrays.copyOfRange(weights, at + width, at + 2 * width), width));
                at += 2 * width;
            }
            flow = layer < widths.length - 1 ? activated(flow, form.text("activation")) : flow;
        }
        return flow;
    }

    private String activated(String value, String activation) {
        return switch (activation) {
            case "relu" -> graph.op("Relu", value);
            case "tanh" -> graph.op("Tanh", value);
            case "swish" -> graph.op("Mul", value, graph.op("Sigmoid", value));
            case "gelu" ->
                graph.op(
                        "Mul",
                        graph.op("Mul", value, graph.row(0.5)),
                        graph.op(
                                "Add",
                                graph.op("Erf", graph.op("Mul", value, graph.row(Math.sqrt(0.5)))),
                                graph.row(1)));
            default -> throw PolicyGraph.unsupported("the activation " + activation);
        };
    }

    /** From −1 and 1 to the ends of each range. */
    private String stretched(String value, List<Range> ranges) {
        return graph.op(
                "Add",
                graph.op(
                        "Mul",
                        value,
                        graph.row(ranges.stream()
                                .mapToDouble(range -> range.width() / 2)
                                .toArray())),
                graph.row(ranges.stream()
                        .mapToDouble(range -> range.low() + range.width() / 2)
                        .toArray()));
    }
}
