package vouch.onnx;

import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.log.Feature;
import vouch.log.State;

/**
 * One input of a model.
 *
 * @param shape its sizes, of which the first is that of the batch; −1 where any will do
 */
record ModelInput(String name, OnnxJavaType type, List<Long> shape) {

    /** The names that converters give to an input which holds all the features. */
    private static final String UNTELLING = "(?i)x|(float_|double_)?inputs?([._]?\\d+)?|features|onnx::.*";

    int width() {
        return shape.stream().skip(1).mapToInt(Math::toIntExact).reduce(1, (a, b) -> a * b);
    }

    /** Whether it stands for the one column of its name. */
    boolean isColumn() {
        return width() == 1 && !name.matches(UNTELLING);
    }

    /** Converters put an underscore for whatever may not stand in an identifier. */
    static boolean names(String input, String column) {
        return input.equalsIgnoreCase(column)
                || input.equalsIgnoreCase(column.replaceAll("(?U)\\W", "_").replaceAll("^\\d", "_$0"));
    }

    /**
     * The columns that feed it: that of its name, or those that the model lists, or its numbered ones, or else the
     * named features in their order.
     */
    List<String> columns(State state, List<String> listed, boolean alone) {
        List<String> features =
                state.space().features().stream().map(Feature::name).toList();
        List<String> all =
                state.origin().map(origin -> origin.log().columnNames()).orElse(features);
        Function<String, Optional<String>> find = wanted -> all.stream()
                .filter(column -> names(wanted, column))
                .min(Comparator.comparing(column -> !column.equalsIgnoreCase(wanted)));
        if (width() == 1 && find.apply(name).isPresent()) {
            return List.of(find.apply(name).get());
        }
        List<String> numbered = IntStream.range(0, Math.max(1, width()))
                .mapToObj(i -> name + "_" + i)
                .toList();
        List<String> wanted = alone && !listed.isEmpty()
                ? listed
                : find.apply(numbered.get(0)).isPresent() ? numbered : alone && !isColumn() ? features : List.of(name);
        for (String column : wanted) {
            if (find.apply(column).isEmpty()) {
                throw new VouchException("it reads the column " + Text.quote(column)
                        + ", and there is none. The columns are: " + Text.list(all) + ".");
            }
        }
        if (wanted.isEmpty() || (width() >= 0 && wanted.size() != width())) {
            throw new VouchException("its input " + Text.quote(name) + " of shape " + shape + " takes "
                    + (width() < 0 ? "some values" : Text.count(width(), "value")) + " a row, but gets "
                    + wanted.size() + (wanted.isEmpty() ? "" : ": " + Text.list(wanted))
                    + ". Name its columns in their order with features(...), or --features.");
        }
        return wanted.stream().map(column -> find.apply(column).orElseThrow()).toList();
    }

    /** A tensor of some cells, row by row: texts for an input of text, and otherwise numbers. */
    OnnxTensor tensor(OrtEnvironment environment, List<Object> cells, int rows) throws OrtException {
        long[] sizes = IntStream.range(0, shape.size())
                .mapToLong(d -> d == 0 ? rows : shape.get(d) < 0 ? cells.size() / rows : shape.get(d))
                .toArray();
        Supplier<DoubleStream> numbers = () -> cells.stream().mapToDouble(Double.class::cast);
        return switch (type) {
            case STRING ->
                OnnxTensor.createTensor(
                        environment, cells.stream().map(String.class::cast).toArray(String[]::new), sizes);
            case DOUBLE ->
                OnnxTensor.createTensor(
                        environment, DoubleBuffer.wrap(numbers.get().toArray()), sizes);
            case INT64 ->
                OnnxTensor.createTensor(
                        environment,
                        LongBuffer.wrap(numbers.get().mapToLong(x -> (long) x).toArray()),
                        sizes);
            case INT32 ->
                OnnxTensor.createTensor(
                        environment,
                        IntBuffer.wrap(numbers.get().mapToInt(x -> (int) x).toArray()),
                        sizes);
            case FLOAT -> {
                FloatBuffer floats = FloatBuffer.allocate(cells.size());
                numbers.get().forEach(x -> floats.put((float) x));
                yield OnnxTensor.createTensor(environment, floats.flip(), sizes);
            }
            default ->
                throw new VouchException("its input " + Text.quote(name) + " takes " + type
                        + ". Export it with floats, doubles, integers or text.");
        };
    }
}
