package vouch.neural.internal;

import java.nio.FloatBuffer;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.pytorch.BoolOptional;
import org.bytedeco.pytorch.Device;
import org.bytedeco.pytorch.LongOptional;
import org.bytedeco.pytorch.Scalar;
import org.bytedeco.pytorch.TensorOptions;
import org.bytedeco.pytorch.TensorVector;
import org.bytedeco.pytorch.global.torch;

/**
 * An array of floats in libtorch, which records how it was computed. A batch has one row an example. Several networks
 * that run as one add a first dimension, of members. Operations broadcast.
 */
public final class Tensor {
    private static final long LAST = -1;

    final org.bytedeco.pytorch.Tensor raw;

    Tensor(org.bytedeco.pytorch.Tensor raw) {
        this.raw = raw;
    }

    /** A copy of the first values, on the scope's device. */
    public static Tensor of(float[] values, long... shape) {
        org.bytedeco.pytorch.Tensor made = torch.empty(shape);
        int count = Math.toIntExact(made.numel());
        Objects.checkFromIndexSize(0, count, values.length);
        made.data_ptr_float().put(values, 0, count);
        return new Tensor(
                Torch.device().equals(Torch.CPU) ? made : made.to(new Device(Torch.device()), torch.ScalarType.Float));
    }

    /** One value throughout. */
    public static Tensor filled(double value, long... shape) {
        return generated(() -> value, shape);
    }

    /** Values in the order of the rows. */
    public static Tensor generated(DoubleSupplier source, long... shape) {
        float[] values = new float[Math.toIntExact(LongStream.of(shape).reduce(1, Math::multiplyExact))];
        for (int i = 0; i < values.length; i++) {
            values[i] = (float) source.getAsDouble();
        }
        return of(values, shape);
    }

    /** Rows of equal length. */
    public static Tensor rows(List<float[]> rows) {
        FloatBuffer all = FloatBuffer.allocate(rows.size() * rows.get(0).length);
        rows.forEach(all::put);
        return of(all.array(), rows.size(), rows.get(0).length);
    }

    /** A view of a direct buffer, which must outlive it. */
    static Tensor over(FloatBuffer buffer, long... shape) {
        return new Tensor(torch.from_blob(new FloatPointer(buffer), shape));
    }

    /** Tensors end to end along a dimension. */
    public static Tensor concat(long dimension, Tensor... parts) {
        return new Tensor(torch.cat(
                new TensorVector(Stream.of(parts).map(part -> part.raw).toArray(org.bytedeco.pytorch.Tensor[]::new)),
                dimension));
    }

    /** The one value. */
    public double number() {
        return raw.item_double();
    }

    /** A copy of the values, row by row. */
    public float[] floats() {
        org.bytedeco.pytorch.Tensor plain = raw.detach().cpu().contiguous();
        float[] values = new float[Math.toIntExact(plain.numel())];
        if (values.length > 0) {
            plain.data_ptr_float().get(values);
        }
        return values;
    }

    /** The same as doubles. */
    public double[] doubles() {
        return Floats.widen(floats());
    }

    /** The length of a dimension; a negative one counts from the last. */
    public int size(long dimension) {
        return Math.toIntExact(raw.size(dimension));
    }

    public Tensor plus(Tensor other) {
        return new Tensor(raw.add(other.raw));
    }

    public Tensor plus(double value) {
        return new Tensor(raw.add(new Scalar(value)));
    }

    public Tensor minus(Tensor other) {
        return new Tensor(raw.sub(other.raw));
    }

    public Tensor times(Tensor other) {
        return new Tensor(raw.mul(other.raw));
    }

    public Tensor times(double value) {
        return new Tensor(raw.mul(new Scalar(value)));
    }

    public Tensor over(Tensor other) {
        return new Tensor(raw.div(other.raw));
    }

    public Tensor negated() {
        return new Tensor(raw.neg());
    }

    public Tensor squared() {
        return new Tensor(raw.square());
    }

    public Tensor abs() {
        return new Tensor(raw.abs());
    }

    public Tensor exp() {
        return new Tensor(raw.exp());
    }

    public Tensor tanh() {
        return new Tensor(raw.tanh());
    }

    public Tensor relu() {
        return new Tensor(raw.relu());
    }

    public Tensor softplus() {
        return new Tensor(torch.softplus(raw));
    }

    public Tensor atMost(double limit) {
        return new Tensor(raw.clamp_max(new Scalar(limit)));
    }

    public Tensor clamp(double low, double high) {
        return new Tensor(raw.clamp_min(new Scalar(low))).atMost(high);
    }

    /** The lesser of two values, entry by entry. */
    public Tensor min(Tensor other) {
        return new Tensor(raw.minimum(other.raw));
    }

    /** 1 where a value is negative, and 0 elsewhere. */
    public Tensor isNegative() {
        return new Tensor(raw.lt(new Scalar(0)).to(torch.ScalarType.Float));
    }

    /** The mean of everything. */
    public Tensor mean() {
        return new Tensor(raw.mean());
    }

    /** The sum of everything. */
    public Tensor sum() {
        return new Tensor(raw.sum());
    }

    /** The sum along a dimension, which it drops. */
    public Tensor sum(long dimension) {
        return new Tensor(raw.sum(dimension));
    }

    /** The mean along a dimension, which it drops. */
    public Tensor mean(long dimension) {
        return new Tensor(raw.mean(dimension));
    }

    /** The least value along a dimension, which it drops. */
    public Tensor least(long dimension) {
        return new Tensor(raw.amin(new long[] {dimension}, false));
    }

    /** The greatest value along a dimension, which it drops. */
    public Tensor greatest(long dimension) {
        return new Tensor(raw.amax(new long[] {dimension}, false));
    }

    /** log Σ exp along a dimension, which it drops. */
    public Tensor logSumExp(long dimension) {
        return new Tensor(raw.logsumexp(dimension));
    }

    /** Each row's sum, as a column. */
    public Tensor rowSums() {
        return sum(LAST).asColumn();
    }

    /** The same values with a last dimension of length 1. */
    public Tensor asColumn() {
        return new Tensor(raw.unsqueeze(LAST));
    }

    /** Each row less its log Σ exp. */
    public Tensor logSoftmax() {
        return new Tensor(raw.log_softmax(LAST));
    }

    /** Each row's entry in the place where the same row of the scores is greatest, as a column. */
    public Tensor whereGreatest(Tensor scores) {
        return new Tensor(raw.gather(LAST, scores.raw.argmax(new LongOptional(LAST), true)));
    }

    /** Scores pushed out of reach where the flags are 0. They stay finite, so that 0 times them is 0. */
    public Tensor among(Tensor flags) {
        return plus(flags.plus(-1).times(1e30));
    }

    /** Some columns. */
    public Tensor columns(int from, int count) {
        return slice(LAST, from, count);
    }

    /** A stretch of one dimension. */
    public Tensor slice(long dimension, int from, int count) {
        return new Tensor(raw.narrow(dimension, from, count));
    }

    /** The rows at these positions. */
    public Tensor rowsAt(int[] positions) {
        org.bytedeco.pytorch.Tensor index =
                torch.empty(new long[] {positions.length}, new TensorOptions(torch.ScalarType.Int), null);
        index.data_ptr_int().put(positions);
        return new Tensor(raw.index_select(0, index.to(raw.device(), torch.ScalarType.Long)));
    }

    /** Moves each value to a fractional column of its row, by sharing it between the two nearest columns. */
    public Tensor sharedAmongColumns(Tensor places) {
        Tensor below = new Tensor(places.raw.floor());
        Tensor upper = times(places.minus(below));
        return new Tensor(torch.zeros_like(raw)
                .scatter_add(LAST, below.raw.to(torch.ScalarType.Long), minus(upper).raw)
                .scatter_add(LAST, places.raw.ceil().to(torch.ScalarType.Long), upper.raw));
    }

    /** One entry of the first dimension. */
    public Tensor member(int index) {
        return new Tensor(raw.select(0, index));
    }

    /** These columns, then the other's. */
    public Tensor beside(Tensor other) {
        return concat(LAST, this, other);
    }

    /** All the rows, several times over. */
    public Tensor tiled(int times) {
        return new Tensor(raw.repeat(times, 1));
    }

    public Tensor reshaped(long... shape) {
        return new Tensor(raw.reshape(shape));
    }

    /** The same values, through which no gradient flows. */
    public Tensor fixed() {
        return new Tensor(raw.detach());
    }

    /** A copy with memory of its own and no history. */
    public Tensor copy() {
        return new Tensor(raw.detach().clone());
    }

    /** Moves the values, in place, a share of the way to the other's. */
    public void moveTowards(Tensor other, double share) {
        raw.detach().lerp_(other.raw.detach(), new Scalar(share));
    }

    /** Overwrites the values. */
    public void assign(Tensor other) {
        raw.detach().copy_(other.raw.detach());
    }

    /** The gradient of this number. It uses up the record of the computation. */
    public Tensor gradient(Tensor of) {
        return gradient(of, false, false);
    }

    /**
     * The gradient of this number.
     *
     * @param again whether the record is kept for another gradient
     * @param differentiable whether the gradient has a record of its own
     */
    public Tensor gradient(Tensor of, boolean again, boolean differentiable) {
        return new Tensor(torch.grad(
                        new TensorVector(raw),
                        new TensorVector(of.raw),
                        new TensorVector(),
                        new BoolOptional(again),
                        differentiable,
                        false)
                .get(0));
    }
}
