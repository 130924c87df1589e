package vouch.neural.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.bytedeco.pytorch.TensorVector;
import org.bytedeco.pytorch.global.torch;
import vouch.internal.Stored;

/** Dense layers. Each has a matrix with a row for each input, then biases, then with layer norm gains and shifts. */
public final class Mlp implements Blueprint {
    private static final Map<String, UnaryOperator<org.bytedeco.pytorch.Tensor>> ACTIVATIONS = Map.of(
            "relu", org.bytedeco.pytorch.Tensor::relu_, "tanh", torch::tanh, "swish", torch::silu, "gelu", torch::gelu);

    private enum Role {
        MATRIX,
        BIAS,
        GAIN,
        SHIFT
    }

    private record Piece(Role role, int layer, int size) {}

    private final List<Integer> widths;
    private final String activation;
    private final boolean layerNorm;
    private final List<Piece> pieces = new ArrayList<>();
    private final long[] sizes;

    /** The widths run from the input to the output. */
    public Mlp(List<Integer> widths, String activation, boolean layerNorm) {
        Stored.require(widths.size() >= 2 && widths.stream().allMatch(width -> width > 0), "a network has no layers");
        Stored.require(ACTIVATIONS.containsKey(activation), "a network has an unknown activation");
        this.widths = List.copyOf(widths);
        this.activation = activation;
        this.layerNorm = layerNorm;
        for (int layer = 0; layer < widths.size() - 1; layer++) {
            int width = widths.get(layer + 1);
            pieces.add(new Piece(Role.MATRIX, layer, Math.multiplyExact(widths.get(layer), width)));
            pieces.add(new Piece(Role.BIAS, layer, width));
            if (layerNorm && isHidden(layer)) {
                pieces.add(new Piece(Role.GAIN, layer, width));
                pieces.add(new Piece(Role.SHIFT, layer, width));
            }
        }
        sizes = pieces.stream().mapToLong(Piece::size).toArray();
    }

    private boolean isHidden(int layer) {
        return layer < widths.size() - 2;
    }

    @Override
    public int size() {
        return Math.toIntExact(LongStream.of(sizes).sum());
    }

    private double[] eachWeight(ToDoubleFunction<Piece> value) {
        return pieces.stream()
                .flatMapToDouble(piece ->
                        DoubleStream.generate(() -> value.applyAsDouble(piece)).limit(piece.size()))
                .toArray();
    }

    /** Uniform within one over the root of a layer's inputs, as in PyTorch. */
    @Override
    public float[] initial(RandomGenerator random) {
        return Floats.of(eachWeight(piece -> switch (piece.role()) {
            case MATRIX, BIAS -> random.nextDouble(-1, 1) / Math.sqrt(widths.get(piece.layer()));
            case GAIN -> 1;
            case SHIFT -> 0;
        }));
    }

    @Override
    public double[] depths() {
        return eachWeight(
                piece -> piece.role() == Role.MATRIX ? piece.layer() / Math.max(1.0, widths.size() - 2) : Double.NaN);
    }

    @Override
    public Tensor apply(Tensor weights, Tensor inputs) {
        long members = weights.size(0);
        // One split has one backward step, where a slice for each piece would fill a whole gradient each.
        TensorVector parts = weights.raw.split_with_sizes(sizes, 1);
        org.bytedeco.pytorch.Tensor flow = members == 1 ? inputs.raw : inputs.raw.expand(members, -1, -1);
        int at = 0;
        for (int layer = 0; layer < widths.size() - 1; layer++) {
            long from = widths.get(layer);
            long to = widths.get(layer + 1);
            org.bytedeco.pytorch.Tensor matrix = parts.get(at++);
            org.bytedeco.pytorch.Tensor bias = row(parts.get(at++), members);
            flow = members == 1
                    ? torch.addmm(bias, flow, matrix.view(from, to))
                    : torch.baddbmm(bias, flow, matrix.view(members, from, to));
            if (layerNorm && isHidden(layer)) {
                flow = torch.layer_norm(flow, to).mul(row(parts.get(at++), members));
                flow = flow.add(row(parts.get(at++), members));
            }
            if (isHidden(layer)) {
                flow = Objects.requireNonNull(ACTIVATIONS.get(activation)).apply(flow);
            }
        }
        return new Tensor(flow);
    }

    private static org.bytedeco.pytorch.Tensor row(org.bytedeco.pytorch.Tensor values, long members) {
        return members == 1 ? values : values.unsqueeze(1);
    }

    @Override
    public Stored stored() {
        return Stored.of("mlp")
                .with("widths", widths.stream().mapToInt(width -> width).toArray())
                .with("activation", activation)
                .with("layerNorm", layerNorm);
    }
}
