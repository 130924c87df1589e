package vouch.method;

import vouch.bounds.Bound;

/** A bound that is defined around one estimator. {@code certify} and {@code evaluate} then use that estimator. */
public interface EstimatorBound extends Bound {
    /** The estimator. Every call gives an equal one. */
    Estimator estimator();
}
