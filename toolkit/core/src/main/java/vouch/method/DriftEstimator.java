package vouch.method;

import java.util.List;
import vouch.bounds.Bound;
import vouch.log.Log;

/** A way to estimate a policy's value in one period of a changing world, with help from the periods before it. */
@FunctionalInterface
public interface DriftEstimator {
    /**
     * Estimates the value, with a two-sided interval.
     *
     * @param now the policy and this period's episodes
     * @param earlier the episodes of each earlier period that has any, oldest first
     */
    Estimate estimate(Problem now, List<Log> earlier, Bound bound);

    /** The name shown in results. */
    default String name() {
        return "custom";
    }

    /** The same estimator under another name. */
    default DriftEstimator named(String name) {
        DriftEstimator inner = this;
        return new DriftEstimator() {
            @Override
            public Estimate estimate(Problem now, List<Log> earlier, Bound bound) {
                return inner.estimate(now, earlier, bound).named(name);
            }

            @Override
            public String name() {
                return name;
            }
        };
    }
}
