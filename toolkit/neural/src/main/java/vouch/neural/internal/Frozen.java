package vouch.neural.internal;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import vouch.internal.Lazy;
import vouch.internal.Stored;

/** A trained network. The garbage collector owns its weights, and any thread may run it, always on the CPU. */
public final class Frozen implements Scorer {
    /** Vector instructions may round differently at other offsets. */
    private static final int ALIGNMENT = 64;

    private final Blueprint blueprint;
    private final int members;
    private final float[] values;
    private final Lazy<FloatBuffer> direct;
    private final Lazy<List<UnaryOperator<float[]>>> eachMember;

    Frozen(Blueprint blueprint, int members, float[] values) {
        Stored.require(
                members > 0 && values.length % members == 0 && values.length / members >= blueprint.size(),
                "a network lacks weights");
        this.blueprint = blueprint;
        this.members = members;
        this.values = values;
        this.direct = new Lazy<>(() -> ByteBuffer.allocateDirect(Float.BYTES * values.length + 2 * ALIGNMENT)
                .alignedSlice(ALIGNMENT)
                .order(ByteOrder.nativeOrder())
                .asFloatBuffer()
                .put(values)
                .flip());
        int each = values.length / members;
        this.eachMember = new Lazy<>(() -> IntStream.range(0, members)
                .mapToObj(member -> blueprint.oneRow(Arrays.copyOfRange(values, member * each, (member + 1) * each)))
                .toList());
    }

    /** Does work with the network in libtorch, in a scope of its own. */
    public <T> T use(Function<Network, T> work) {
        FloatBuffer weights = direct.get();
        try {
            return Torch.on(
                    Torch.CPU,
                    () -> work.apply(
                            new Network(blueprint, TorchTensor.view(weights, members, values.length / members))));
        } finally {
            Reference.reachabilityFence(weights);
        }
    }

    @Override
    public double[] apply(float[] input) {
        List<UnaryOperator<float[]>> all = eachMember.get();
        return Floats.widen(
                members == 1
                        ? all.get(0).apply(input)
                        : Floats.join(
                                all.stream().map(member -> member.apply(input)).toArray(float[][]::new)));
    }

    @Override
    public Stored stored() {
        return Stored.of("network")
                .with("blueprint", blueprint.stored())
                .with("members", members)
                .with("weights", Floats.bits(values, values.length));
    }

    /** Rebuilds one. */
    public static Frozen restore(Stored stored) {
        return new Frozen(
                Blueprint.restore(stored.child("blueprint")),
                stored.integer("members"),
                Floats.ofBits(stored.ints("weights")));
    }
}
