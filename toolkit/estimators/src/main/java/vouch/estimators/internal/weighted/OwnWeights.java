package vouch.estimators.internal.weighted;

import java.io.Serializable;
import vouch.method.Problem;
import vouch.method.Weights;

/** Weights that stand in for the product of an episode's ratios, and that an assumption makes smaller. */
public interface OwnWeights extends Serializable {

    /** One for each row of a log in memory, or of one part. Under true propensities they average 1. */
    Weights of(Problem part);

    /** The policy's probability, summed over the rows, of what these weights are known to lack. */
    default double unsupported(Problem part) {
        return 0;
    }
}
