package vouch.neural.internal;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import vouch.core.Seeds;
import vouch.internal.Stored;

/** Everything that changes in training, by name. A checkpoint holds whatever was made or kept here. */
public final class Parts {
    private final long seed;
    private final Map<String, Tensor> tensors = new LinkedHashMap<>();
    private final Map<String, double[]> numbers = new LinkedHashMap<>();
    private final Map<String, ReplayBuffer> buffers = new LinkedHashMap<>();

    /** Networks start from weights that this seed and their name decide. */
    public Parts(long seed) {
        this.seed = seed;
    }

    /** A network to train. Each member has its own copy of the free parameters. */
    public Network network(String name, Blueprint blueprint, int members, double... free) {
        List<float[]> rows = IntStream.range(0, members)
                .mapToObj(member -> Floats.join(blueprint.initial(Seeds.random(seed, name, member)), Floats.of(free)))
                .toList();
        return new Network(blueprint, variable(name, Tensor.rows(rows)));
    }

    /** A copy of a network that is not trained, but follows it. */
    public Network target(String name, Network source) {
        return new Network(source.blueprint(), keep(name, source.weights().copy()));
    }

    /** A matrix to train. */
    public Tensor variable(String name, Tensor initial) {
        initial.track();
        return keep(name, initial);
    }

    /** An optimiser of a network's weights, or of a variable. */
    public Adam adam(String name, Tensor weights, double rate) {
        return new Adam(this, name, weights, rate);
    }

    /** Keeps a matrix that is changed in place. */
    public Tensor keep(String name, Tensor tensor) {
        tensors.put(name, tensor);
        return tensor;
    }

    /** Keeps a buffer that grows. */
    public ReplayBuffer keep(String name, ReplayBuffer buffer) {
        buffers.put(name, buffer);
        return buffer;
    }

    /** Keeps numbers that are changed in place. */
    public double[] numbers(String name, double... initial) {
        numbers.put(name, initial);
        return initial;
    }

    /** The matrices, by name. */
    public Map<String, Tensor> tensors() {
        return Collections.unmodifiableMap(tensors);
    }

    boolean areFinite() {
        return tensors.values().stream().allMatch(Tensor::isFinite);
    }

    Stored stored() {
        Stored stored = Stored.of("parts");
        for (Map.Entry<String, Tensor> each : tensors.entrySet()) {
            float[] values = each.getValue().floats();
            stored = stored.with(each.getKey(), Floats.bits(values, values.length));
        }
        for (Map.Entry<String, double[]> each : numbers.entrySet()) {
            stored = stored.with(each.getKey(), each.getValue());
        }
        for (Map.Entry<String, ReplayBuffer> each : buffers.entrySet()) {
            stored = stored.with(each.getKey(), each.getValue().stored());
        }
        return stored;
    }

    void restore(Stored stored) {
        tensors.forEach((name, tensor) ->
                tensor.assign(Tensor.of(Floats.ofBits(stored.ints(name)), tensor.size(0), tensor.size(1))));
        numbers.forEach((name, values) -> System.arraycopy(stored.doubles(name), 0, values, 0, values.length));
        buffers.forEach((name, buffer) -> buffer.restore(stored.child(name)));
    }
}
