package vouch.simulation;

import vouch.policy.Policy;

/** An environment in which values are computed, not sampled. */
public interface ExactEnvironment extends Environment {
    /** The expected discounted return of a policy, over the horizon if there is one. */
    double value(Policy policy);

    /** The expected discounted return of a policy's first steps. */
    double value(Policy policy, int steps);

    /** A policy that no other beats. */
    Policy optimalPolicy();

    /** The value of the optimal policy. */
    default double optimalValue() {
        return value(optimalPolicy());
    }
}
