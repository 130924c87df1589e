package vouch.neural.internal;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.function.Function;
import vouch.internal.Stored;

/** A trained network. The garbage collector owns its weights, and any thread may run it, always on the CPU. */
public final class Frozen implements Scorer {
    /** Vector instructions may round differently at other offsets. */
    private static final int ALIGNMENT = 64;

    private final Blueprint blueprint;
    private final int members;
    private final FloatBuffer weights;

    Frozen(Blueprint blueprint, int members, float[] values) {
        Stored.require(
                members > 0 && values.length % members == 0 && values.length / members >= blueprint.size(),
                "a network lacks weights");
        this.blueprint = blueprint;
        this.members = members;
        this.weights = ByteBuffer.allocateDirect(Float.BYTES * values.length + 2 * ALIGNMENT)
                .alignedSlice(ALIGNMENT)
                .order(ByteOrder.nativeOrder())
                .asFloatBuffer()
                .put(values)
                .flip();
    }

    /** Does work with the network, in a scope of its own. */
    public <T> T use(Function<Network, T> work) {
        try {
            return Torch.on(
                    Torch.CPU,
                    () -> work.apply(new Network(blueprint, Tensor.over(weights, members, weights.limit() / members))));
        } finally {
            Reference.reachabilityFence(weights);
        }
    }

    @Override
    public double[] apply(float[] input) {
        return use(network -> network.apply(Tensor.of(input, 1, input.length)).doubles());
    }

    @Override
    public Stored stored() {
        float[] values = new float[weights.limit()];
        weights.get(0, values);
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
