package vouch.onnx;

import ai.onnx.proto.OnnxMl;
import com.google.protobuf.ByteString;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Version;
import vouch.log.Feature;

/** Builds an ONNX graph. Each method adds a value, and returns its name. Numbers are matrices with a row an example. */
final class Graph {

    private static final String ML = "ai.onnx.ml";
    private static final int OPSET = 17;
    private static final int IR_VERSION = 8;

    private final OnnxMl.GraphProto.Builder graph =
            OnnxMl.GraphProto.newBuilder().setName("policy");
    private final Map<String, String> features = new HashMap<>();
    private int values;

    /** The colon keeps it apart from the columns' names, which the inputs have. */
    private String fresh() {
        return "vouch:" + values++;
    }

    private static OnnxMl.ValueInfoProto info(String name, OnnxMl.TensorProto.DataType type, int... widths) {
        OnnxMl.TensorShapeProto.Builder shape = OnnxMl.TensorShapeProto.newBuilder();
        shape.addDimBuilder().setDimParam("rows");
        IntStream.of(widths).forEach(width -> shape.addDimBuilder().setDimValue(width));
        OnnxMl.ValueInfoProto.Builder info = OnnxMl.ValueInfoProto.newBuilder().setName(name);
        info.getTypeBuilder()
                .getTensorTypeBuilder()
                .setElemType(type.getNumber())
                .setShape(shape);
        return info.build();
    }

    boolean hasInputs() {
        return graph.getInputCount() > 0;
    }

    /**
     * A feature's number, or the position of its level. An empty text comes after the levels, and any other stops the
     * model at a node that names the feature.
     */
    String feature(Feature feature) {
        return features.computeIfAbsent(feature.name(), name -> {
            graph.addInput(info(
                    name,
                    feature.isCategorical() ? OnnxMl.TensorProto.DataType.STRING : OnnxMl.TensorProto.DataType.FLOAT,
                    1));
            if (!feature.isCategorical()) {
                return name;
            }
            int count = feature.levels().size() + 1;
            String position = op("LabelEncoder", name);
            last().setDomain(ML);
            attribute("keys_strings", OnnxMl.AttributeProto.AttributeType.STRINGS)
                    .addAllStrings(Stream.concat(feature.levels().stream(), Stream.of(""))
                            .map(ByteString::copyFromUtf8)
                            .toList());
            attribute("values_int64s", OnnxMl.AttributeProto.AttributeType.INTS)
                    .addAllInts(LongStream.range(0, count).boxed().toList());
            set("default_int64", count);
            String checked = op(
                    "Gather",
                    constant(IntStream.range(0, count).asDoubleStream().toArray(), count),
                    position);
            last().setName("unseen category in " + name);
            return checked;
        });
    }

    /** The features side by side, each category as an indicator for each level. */
    String vector(List<Feature> all) {
        return beside(all.stream()
                .map(feature -> feature.isCategorical()
                        ? floats(op(
                                "Equal",
                                feature(feature),
                                row(IntStream.range(0, feature.width())
                                        .asDoubleStream()
                                        .toArray())))
                        : feature(feature))
                .toList());
    }

    String beside(List<String> parts) {
        String joined = op("Concat", parts.toArray(String[]::new));
        set("axis", 1);
        return joined;
    }

    /** Some columns, each times a factor after an offset is taken off. A missing value becomes 0. */
    String standardised(String value, int[] columns, IntToDoubleFunction offset, IntToDoubleFunction factor) {
        String scaled = op(
                "Mul",
                op(
                        "Sub",
                        columns(value, columns),
                        row(IntStream.of(columns).mapToDouble(offset).toArray())),
                row(IntStream.of(columns).mapToDouble(factor).toArray()));
        return op("Where", op("IsNaN", scaled), row(0), scaled);
    }

    String columns(String value, int... columns) {
        String picked = op("Gather", value, integers(columns));
        set("axis", 1);
        return picked;
    }

    /** A layer whose weights begin at a position: a row for each input, and then one of biases. */
    String dense(String value, double[] weights, int from, int inputs, int outputs) {
        int biases = from + inputs * outputs;
        return op(
                "Add",
                op("MatMul", value, constant(Arrays.copyOfRange(weights, from, biases), inputs, outputs)),
                row(Arrays.copyOfRange(weights, biases, biases + outputs)));
    }

    /** Equal probabilities for the greatest of each row. */
    String best(String scores) {
        String greatest = op("ReduceMax", scores);
        attribute("axes", OnnxMl.AttributeProto.AttributeType.INTS).addInts(1);
        String marks = floats(op("Equal", scores, greatest));
        return op("Div", marks, op("ReduceSum", marks, integers(1)));
    }

    /** The label of the greatest of each row. */
    String likeliest(String probabilities, List<String> labels) {
        String position = op("ArgMax", probabilities);
        set("axis", 1);
        set("keepdims", 0);
        return op(
                "Gather",
                add(
                        OnnxMl.TensorProto.DataType.STRING,
                        labels.size(),
                        tensor -> labels.forEach(label -> tensor.addStringData(ByteString.copyFromUtf8(label)))),
                position);
    }

    /** A row of numbers, repeated for each row of the first input. */
    String forEachRow(String value) {
        if (!hasInputs()) {
            return value;
        }
        return op("Expand", value, op("Shape", graph.getInput(0).getName()));
    }

    String floats(String value) {
        String cast = op("Cast", value);
        set("to", OnnxMl.TensorProto.DataType.FLOAT.getNumber());
        return cast;
    }

    String row(double... numbers) {
        return constant(numbers, 1, numbers.length);
    }

    String constant(double[] numbers, int... sizes) {
        OnnxMl.TensorProto.Builder tensor = graph.addInitializerBuilder()
                .setName(fresh())
                .setDataType(OnnxMl.TensorProto.DataType.FLOAT.getNumber());
        IntStream.of(sizes).forEach(tensor::addDims);
        DoubleStream.of(numbers).forEach(number -> tensor.addFloatData((float) number));
        return tensor.getName();
    }

    private String integers(int... numbers) {
        return add(
                OnnxMl.TensorProto.DataType.INT64,
                numbers.length,
                tensor -> IntStream.of(numbers).forEach(tensor::addInt64Data));
    }

    private String add(OnnxMl.TensorProto.DataType type, int size, Consumer<OnnxMl.TensorProto.Builder> fill) {
        OnnxMl.TensorProto.Builder tensor = graph.addInitializerBuilder()
                .setName(fresh())
                .setDataType(type.getNumber())
                .addDims(size);
        fill.accept(tensor);
        return tensor.getName();
    }

    String op(String type, String... inputs) {
        String name = fresh();
        graph.addNodeBuilder().setOpType(type).addAllInput(List.of(inputs)).addOutput(name);
        return name;
    }

    private OnnxMl.NodeProto.Builder last() {
        return graph.getNodeBuilder(graph.getNodeCount() - 1);
    }

    private OnnxMl.AttributeProto.Builder attribute(String name, OnnxMl.AttributeProto.AttributeType type) {
        return last().addAttributeBuilder().setName(name).setType(type);
    }

    private void set(String name, int value) {
        attribute(name, OnnxMl.AttributeProto.AttributeType.INT).setI(value);
    }

    /** Makes a value an output: of text if it has no width, and otherwise of floats. */
    void output(String name, String value, int... width) {
        if (features.containsKey(name)) {
            throw new VouchException(
                    "A feature is called " + Text.quote(name) + ", as an output is. Rename its column.");
        }
        graph.addNodeBuilder().setOpType("Identity").addInput(value).addOutput(name);
        graph.addOutput(info(
                name,
                width.length == 0 ? OnnxMl.TensorProto.DataType.STRING : OnnxMl.TensorProto.DataType.FLOAT,
                width));
    }

    OnnxMl.ModelProto model(Map<String, String> properties) {
        OnnxMl.ModelProto.Builder model = OnnxMl.ModelProto.newBuilder()
                .setIrVersion(IR_VERSION)
                .setProducerName("Vouch")
                .setProducerVersion(Version.current())
                .setGraph(graph);
        model.addOpsetImportBuilder().setDomain("").setVersion(OPSET);
        model.addOpsetImportBuilder().setDomain(ML).setVersion(2);
        new TreeMap<>(properties)
                .forEach((key, value) ->
                        model.addMetadataPropsBuilder().setKey(key).setValue(value));
        return model.build();
    }
}
