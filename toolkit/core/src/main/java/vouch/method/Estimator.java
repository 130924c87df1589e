package vouch.method;

/** A way to estimate a policy's value from a log. Any lambda from a problem to a point estimate is one. */
@FunctionalInterface
public interface Estimator {
    /** Estimates the value. */
    PointEstimate estimate(Problem problem);

    /** The name shown in results. */
    default String name() {
        return "custom";
    }

    /** The same estimator under another name. */
    default Estimator named(String name) {
        return new NamedEstimator(this, name);
    }
}
