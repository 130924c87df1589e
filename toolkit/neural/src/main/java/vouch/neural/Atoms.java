package vouch.neural;

import java.util.Arrays;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.internal.Stored;
import vouch.internal.Vectors;
import vouch.neural.internal.Floats;
import vouch.neural.internal.Tensor;

/** Evenly spaced returns, among which a distributional critic shares its chances (Bellemare and others, 2017). */
record Atoms(double low, double gap, int count) {
    static Atoms spanning(Range returns, double scale, int count) {
        return new Atoms(
                scale * returns.low(), returns.width() == 0 ? 1 : scale * returns.width() / (count - 1), count);
    }

    Tensor values() {
        return Tensor.of(
                Floats.of(IntStream.range(0, count)
                        .mapToDouble(i -> low + i * gap)
                        .toArray()),
                1,
                count);
    }

    /** Each row's mean. */
    Tensor mean(Tensor chances) {
        return chances.times(values()).rowSums();
    }

    /** The mean under the softmax of a stretch of scores. */
    double mean(double[] scores, int from) {
        double[] chances = Arrays.copyOfRange(scores, from, from + count);
        Vectors.softmax(chances);
        return IntStream.range(0, count)
                .mapToDouble(i -> chances[i] * (low + i * gap))
                .sum();
    }

    /** Chances of other values, each shared between the two nearest atoms. */
    Tensor projected(Tensor chances, Tensor values) {
        return chances.sharedAmongColumns(values.plus(-low).times(1 / gap).clamp(0, count - 1));
    }

    Stored stored() {
        return Stored.of("atoms").with("low", low).with("gap", gap).with("count", count);
    }

    static Atoms restore(Stored stored) {
        return new Atoms(stored.number("low"), stored.number("gap"), stored.integer("count"));
    }
}
