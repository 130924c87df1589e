package vouch.neural;

import vouch.neural.internal.Batch;
import vouch.neural.internal.Step;
import vouch.policy.Policy;

/** A learner's networks, and how they learn from one batch. It does not know where batches come from. */
interface Agent {
    void learn(Batch batch, Step step);

    Policy policy();

    /** The policy that gathers episodes, once this share of the updates is made. */
    default Policy explorer(double progress) {
        return policy();
    }
}
