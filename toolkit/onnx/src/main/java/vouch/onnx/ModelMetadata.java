package vouch.onnx;

import ai.onnx.proto.OnnxMl;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import vouch.core.VouchException;
import vouch.log.internal.fitting.TrainingFingerprint;

/** What a model's file says beyond its inputs and outputs. */
record ModelMetadata(Map<String, String> properties, List<OnnxMl.NodeProto> nodes) {

    static final String VERSION = "vouch.formatVersion";
    static final String ACTIONS = "actions";
    static final String FEATURES = "features";
    static final String TRAINING_LOGS = "vouch.learnedFrom";
    static final int FORMAT_VERSION = 1;

    static ModelMetadata of(OnnxMl.ModelProto model) {
        Map<String, String> properties = new HashMap<>();
        model.getMetadataPropsList().forEach(entry -> properties.put(entry.getKey(), entry.getValue()));
        // Without their weights, the nodes take little room.
        List<OnnxMl.NodeProto> nodes = model.getGraph().getNodeList().stream()
                .map(node -> node.toBuilder()
                        .clearAttribute()
                        .addAllAttribute(node.getAttributeList().stream()
                                .filter(each -> each.getName().matches("classlabels_.*|cats_strings|keys_strings"))
                                .toList())
                        .build())
                .toList();
        if (Integer.parseInt(properties.getOrDefault(VERSION, "1")) > FORMAT_VERSION) {
            throw new VouchException("A newer Vouch wrote it. Open it with that one.");
        }
        return new ModelMetadata(properties, nodes);
    }

    boolean isOwn() {
        return properties.containsKey(VERSION);
    }

    static String json(List<String> texts) {
        return new ObjectMapper().valueToTree(texts).toString();
    }

    /** A property that is a JSON list, or names between commas; empty if there is none. */
    List<String> list(String key) {
        String text = properties.getOrDefault(key, "[]").strip();
        try {
            return text.startsWith("[")
                    ? new ObjectMapper()
                            .readTree(text)
                            .valueStream()
                            .map(JsonNode::asText)
                            .toList()
                    : Stream.of(text.split(",", -1)).map(String::strip).toList();
        } catch (JsonProcessingException e) {
            throw new VouchException("The model's property " + key + " is no JSON list. Write it with json.dumps.", e);
        }
    }

    private static Stream<String> attribute(OnnxMl.NodeProto node, String names) {
        return node.getAttributeList().stream()
                .filter(each -> each.getName().matches(names))
                .flatMap(each -> Stream.concat(
                        each.getStringsList().stream().map(bytes -> bytes.toStringUtf8()),
                        each.getIntsList().stream().map(String::valueOf)));
    }

    /** The labels of a classifier's classes, in the order of its probabilities; empty if it is none. */
    List<String> classes() {
        return nodes.stream()
                .map(node -> attribute(node, "classlabels_.*").toList())
                .filter(labels -> !labels.isEmpty())
                .reduce((first, later) -> later)
                .orElse(List.of());
    }

    /** The categories that the nodes which read an input know or, if those know none, all that any node does. */
    List<String> categories(String input) {
        Function<Stream<OnnxMl.NodeProto>, List<String>> known =
                some -> some.flatMap(node -> attribute(node, isOwn() ? "keys_strings" : "cats_strings"))
                        .filter(level -> !level.isEmpty())
                        .distinct()
                        .toList();
        List<String> own =
                known.apply(nodes.stream().filter(node -> node.getInputList().contains(input)));
        return own.isEmpty() && !isOwn() ? known.apply(nodes.stream()) : own;
    }

    /** Whether an output holds probabilities, by its name or because a softmax gives it. */
    boolean holdsProbabilities(String output) {
        return output.toLowerCase(Locale.ROOT).contains("prob")
                || nodes.stream()
                        .anyMatch(node -> node.getOpType().equals("Softmax")
                                && node.getOutputList().contains(output));
    }

    /** The logs that taught a policy which Vouch exported. */
    List<TrainingFingerprint> trainingLogs() {
        return list(TRAINING_LOGS).stream().map(TrainingFingerprint::parse).toList();
    }
}
