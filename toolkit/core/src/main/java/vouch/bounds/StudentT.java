package vouch.bounds;

import org.apache.commons.math3.distribution.TDistribution;

/** See {@link Bounds#studentT()}. */
final class StudentT extends BuiltInBound {
    StudentT() {
        super("t", Needs.NOTHING);
    }

    @Override
    double compute(Sample sample, double delta) {
        double quantile = new TDistribution(null, sample.size() - 1, 1e-13).inverseCumulativeProbability(delta);
        return sample.mean() + quantile * sample.standardError();
    }
}
