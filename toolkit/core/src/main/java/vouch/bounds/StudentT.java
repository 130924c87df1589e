package vouch.bounds;

import org.apache.commons.math3.distribution.TDistribution;
import org.jspecify.annotations.Nullable;

/** See {@link Bounds#studentT()}. */
final class StudentT extends BuiltInBound {
    private record Quantile(int size, double delta, double value) {}

    /** A policy search asks for the same quantile thousands of times. */
    private volatile @Nullable Quantile last;

    StudentT() {
        super("t", Needs.NOTHING);
    }

    @Override
    double forecast(Sample sample, double delta, int size) {
        Quantile known = last;
        if (known == null || known.size() != size || known.delta() != delta) {
            known = new Quantile(
                    size, delta, new TDistribution(null, size - 1, 1e-13).inverseCumulativeProbability(delta));
            last = known;
        }
        return sample.mean() + known.value() * Math.sqrt(sample.variance() / size);
    }
}
