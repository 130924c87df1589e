package vouch.onnx;

import ai.onnx.proto.OnnxMl;
import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxMap;
import ai.onnxruntime.OnnxSequence;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxValue;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import ai.onnxruntime.ValueInfo;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.Cleaner;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.Parallel;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.log.LogRow;
import vouch.log.State;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.table.LogFacts;
import vouch.policy.Signature;

/** A model in ONNX Runtime, fed from the columns that its inputs name. Any thread may run it. */
final class OnnxModel {

    private static final int BATCH = 4_096;
    private static final Cleaner CLEANER = Cleaner.create();

    /**
     * What a model gives for one state.
     *
     * @param label its first output of labels, if it has one
     * @param numbers its first output of real numbers; empty if it has none
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Answer(@Nullable String label, double[] numbers) {}

    private record Key(Object model, Optional<String> action) {}

    final String name;
    final ModelMetadata metadata;
    final List<ModelInput> inputs;

    /** The name of the output that gives an answer's numbers. */
    final Optional<String> numbers;

    private final Optional<String> labels;
    private final OrtSession session;
    private final Map<String, Set<String>> categories = new HashMap<>();

    /** Stands for this model in what a log remembers, which must not keep the session alive. */
    private final Object identity = new Object();

    OnnxModel(Path file) {
        name = String.valueOf(file.getFileName());
        if (!Files.isRegularFile(file)) {
            throw new VouchException(file + ": there is no such file. Check the path.");
        }
        try (InputStream in = Files.newInputStream(file);
                OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
            metadata = ModelMetadata.of(OnnxMl.ModelProto.parseFrom(in));
            options.setIntraOpNumThreads(1);
            options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
            OrtSession opened = environment().createSession(file.toString(), options);
            CLEANER.register(this, () -> close(opened));
            session = opened;
            inputs = session.getInputInfo().values().stream()
                    .map(OnnxModel::input)
                    .toList();
            numbers = output(info -> !(info instanceof TensorInfo tensor)
                    || tensor.type == OnnxJavaType.FLOAT
                    || tensor.type == OnnxJavaType.DOUBLE);
            labels = output(info -> info instanceof TensorInfo tensor
                    && Set.of(OnnxJavaType.STRING, OnnxJavaType.INT64, OnnxJavaType.INT32)
                            .contains(tensor.type));
        } catch (IOException | OrtException | NumberFormatException | VouchException e) {
            throw new VouchException(
                    file + " cannot be opened as an ONNX model (" + e.getMessage() + "). Export it again, with an "
                            + "opset of at most 22 and an IR version of at most 10.",
                    e);
        }
        inputs.forEach(input -> categories.put(input.name(), Set.copyOf(metadata.categories(input.name()))));
    }

    private static OrtEnvironment environment() throws OrtException {
        OrtEnvironment environment = OrtEnvironment.getEnvironment();
        environment.setTelemetry(false);
        return environment;
    }

    private static void close(OrtSession session) {
        try {
            session.close();
        } catch (OrtException e) {
            throw new IllegalStateException(e);
        }
    }

    private static ModelInput input(NodeInfo node) {
        if (!(node.getInfo() instanceof TensorInfo tensor) || tensor.getShape().length == 0) {
            throw new VouchException(
                    "its input " + Text.quote(node.getName()) + " is no tensor with a row for each example");
        }
        return new ModelInput(
                node.getName(),
                tensor.type,
                LongStream.of(tensor.getShape()).boxed().toList());
    }

    private Optional<String> output(Predicate<ValueInfo> suits) throws OrtException {
        return session.getOutputInfo().values().stream()
                .filter(node -> suits.test(node.getInfo()))
                .map(NodeInfo::getName)
                .findFirst();
    }

    /** The input that takes the action, if there is one. */
    Optional<ModelInput> actionInput(State state) {
        String column = state.origin()
                .map(origin -> origin.log().storage().columns().firstAction.name())
                .orElse("action");
        return inputs.stream()
                .filter(input ->
                        ModelInput.names(input.name(), column) || input.name().equalsIgnoreCase("action"))
                .findFirst();
    }

    /** The answer for a state and, if the model takes one, an action's label. A log's rows are run together, once. */
    Answer answer(State state, Optional<String> action) {
        Optional<LogRow> origin = state.origin();
        if (origin.isEmpty()) {
            return run(List.of(state), columns(state, action), action).get(0);
        }
        Log log = origin.get().log();
        Answers known = LogFacts.of(log, new Key(identity, action), Answers.class, Answers::new);
        synchronized (known) {
            if (known.all.isEmpty()) {
                known.columns = columns(state, action);
                known.all =
                        run(IntStream.range(0, log.rows()).mapToObj(log::state).toList(), known.columns, action);
            }
        }
        // The checks of a log learn from these reads which columns the model depends on.
        known.columns.values().forEach(columns -> columns.forEach(state::touch));
        return known.all.get(origin.get().row());
    }

    private static final class Answers {
        Map<ModelInput, List<String>> columns = Map.of();
        List<Answer> all = List.of();
    }

    /** The columns of each input. That of the action has none. */
    private Map<ModelInput, List<String>> columns(State state, Optional<String> action) {
        Optional<ModelInput> acting = action.flatMap(any -> actionInput(state));
        boolean alone = inputs.size() == (acting.isPresent() ? 2 : 1);
        Map<ModelInput, List<String>> columns = new LinkedHashMap<>();
        try {
            inputs.forEach(input -> columns.put(
                    input,
                    acting.equals(Optional.of(input))
                            ? List.of()
                            : input.columns(state, metadata.list(ModelMetadata.FEATURES), alone)));
        } catch (VouchException e) {
            throw misfit(state, String.valueOf(e.getMessage()));
        }
        return columns;
    }

    /** The error for a model that does not suit a state's log, on any row. */
    VouchException misfit(State state, String problem) {
        String text = "the model " + name + " does not fit: " + problem;
        return state.origin()
                .<VouchException>map(
                        origin -> new InvalidLogException(origin.log().source(), -1, null, text))
                .orElseGet(() -> new VouchException("Here " + text));
    }

    private List<Answer> run(List<State> states, Map<ModelInput, List<String>> columns, Optional<String> action) {
        int fixed = inputs.stream()
                .mapToInt(input -> Math.toIntExact(input.shape().get(0)))
                .max()
                .orElse(1);
        int batch = fixed > 0 ? fixed : BATCH;
        List<Answer> answers = new ArrayList<>(states.size());
        for (int from = 0; from < states.size(); from += batch) {
            Parallel.checkInterrupt();
            int count = Math.min(batch, states.size() - from);
            List<State> rows = new ArrayList<>(states.subList(from, from + count));
            rows.addAll(Collections.nCopies(fixed > 0 ? fixed - count : 0, rows.get(0)));
            answers.addAll(runBatch(rows, columns, action).subList(0, count));
        }
        return answers;
    }

    private List<Answer> runBatch(List<State> rows, Map<ModelInput, List<String>> columns, Optional<String> action) {
        Map<String, OnnxTensor> tensors = new HashMap<>();
        try {
            for (Map.Entry<ModelInput, List<String>> each : columns.entrySet()) {
                ModelInput input = each.getKey();
                List<Object> cells = new ArrayList<>();
                rows.forEach(state -> each.getValue().forEach(column -> cells.add(cell(input, state, column))));
                if (each.getValue().isEmpty()) {
                    cells.addAll(
                            Collections.nCopies(rows.size(), actionCell(input, rows.get(0), action.orElseThrow())));
                }
                tensors.put(input.name(), input.tensor(environment(), cells, rows.size()));
            }
            try (OrtSession.Result result = session.run(tensors)) {
                return answers(result, rows);
            }
        } catch (OrtException e) {
            throw misfit(rows.get(0), "it failed with " + e.getMessage() + " Check it on these rows in Python.");
        } finally {
            tensors.values().forEach(OnnxTensor::close);
        }
    }

    private Object actionCell(ModelInput input, State state, String action) {
        Set<String> known = categories.getOrDefault(input.name(), Set.of());
        if (input.type() == OnnxJavaType.STRING
                ? !known.isEmpty() && !known.contains(action)
                : !Cells.isNumber(action)) {
            throw misfit(
                    state,
                    "its input " + Text.quote(input.name()) + " cannot take the action " + Text.quote(action)
                            + ". Fit it on the actions as the log spells them.");
        }
        return input.type() == OnnxJavaType.STRING ? action : Objects.requireNonNull(Cells.number(action));
    }

    private Object cell(ModelInput input, State state, String column) {
        if (input.type() == OnnxJavaType.STRING) {
            Set<String> known = categories.getOrDefault(input.name(), Set.of());
            String text = state.text(column);
            if (!known.isEmpty() && !text.isEmpty() && !known.contains(text)) {
                throw Signature.unseen(state, new Feature(column, metadata.categories(input.name())));
            }
            return text;
        }
        double value = state.number(column);
        if ((input.type() == OnnxJavaType.INT64 || input.type() == OnnxJavaType.INT32) && value != Math.rint(value)) {
            throw located(state, column, "the model " + name + " takes a whole number here. Fill one in.");
        }
        return value;
    }

    private static VouchException located(State state, @Nullable String column, String problem) {
        return state.origin()
                .<VouchException>map(origin -> origin.log().error(origin.row(), column, problem))
                .orElseGet(() -> new VouchException("In the state " + state + ", " + problem));
    }

    private List<Answer> answers(OrtSession.Result result, List<State> rows) throws OrtException {
        List<Object> names =
                labels.isEmpty() ? List.of() : cells(result.get(labels.get()).orElseThrow());
        List<Object> values =
                numbers.isEmpty() ? List.of() : cells(result.get(numbers.get()).orElseThrow());
        if ((!names.isEmpty() && names.size() != rows.size()) || values.size() % rows.size() != 0) {
            throw misfit(
                    rows.get(0),
                    "it does not give one answer for each row. Export it with a first dimension for the batch.");
        }
        int width = values.size() / rows.size();
        List<Answer> answers = new ArrayList<>();
        for (int row = 0; row < rows.size(); row++) {
            double[] own = values.subList(row * width, (row + 1) * width).stream()
                    .mapToDouble(value -> ((Number) value).doubleValue())
                    .toArray();
            if (DoubleStream.of(own).anyMatch(Double::isNaN)) {
                throw located(
                        rows.get(row),
                        null,
                        "the model " + name + " gives NaN. Fill in the missing features, or "
                                + "export the model with its imputer.");
            }
            answers.add(new Answer(names.isEmpty() ? null : names.get(row).toString(), own));
        }
        return answers;
    }

    /** An output's cells in their order. scikit-learn's probabilities come as a map for each row. */
    private List<Object> cells(OnnxValue value) throws OrtException {
        List<Object> cells = new ArrayList<>();
        if (value instanceof OnnxSequence sequence) {
            List<String> classes = metadata.classes();
            for (OnnxValue each : sequence.getValue()) {
                try (each) {
                    Map<String, Object> byLabel = new HashMap<>();
                    if (each instanceof OnnxMap map) {
                        map.getValue().forEach((label, share) -> byLabel.put(label.toString(), share));
                    }
                    classes.forEach(label -> cells.add(byLabel.getOrDefault(label, Double.NaN)));
                }
            }
        } else {
            flatten(value.getValue(), cells);
        }
        return cells;
    }

    private static void flatten(Object value, List<Object> cells) {
        if (value.getClass().isArray()) {
            IntStream.range(0, Array.getLength(value)).forEach(i -> flatten(Array.get(value, i), cells));
        } else {
            cells.add(value);
        }
    }

    /** The position among a state's actions of the one that a label of the model stands for. */
    int position(State state, String label) {
        List<String> names = state.actions().names();
        int found = names.indexOf(state.origin()
                .flatMap(origin -> origin.log().actionSpelled(label))
                .orElse(label));
        if (found < 0) {
            throw misfit(
                    state,
                    "it has the action " + Text.quote(label) + ", but the actions are " + state.actions()
                            + ". Declare them all with actions(...), or --actions. If it counts them from 0, "
                            + "list their labels "
                            + "in its metadata property \"actions\".");
        }
        return found;
    }

    /** The labels of its outputs for the actions: those that it lists, or its classes; empty if it says nothing. */
    List<String> actions() {
        List<String> listed = metadata.list(ModelMetadata.ACTIONS);
        return listed.isEmpty() ? metadata.classes() : listed;
    }

    /** One output for each action, in the order of a state's. An action that the model lacks gets a given number. */
    double[] byAction(State state, double[] outputs, List<String> labelled, double lacking) {
        int size = state.actions().size();
        if (outputs.length != (labelled.isEmpty() ? size : labelled.size())) {
            throw misfit(
                    state,
                    "it gives " + Text.count(outputs.length, "number") + " a row, for the actions "
                            + Text.list(labelled.isEmpty() ? state.actions().names() : labelled)
                            + ". Give one for each.");
        }
        if (labelled.isEmpty() || labelled.equals(state.actions().names())) {
            return outputs.clone();
        }
        double[] ordered = new double[size];
        Arrays.fill(ordered, lacking);
        IntStream.range(0, outputs.length).forEach(i -> ordered[position(state, labelled.get(i))] = outputs[i]);
        return ordered;
    }
}
