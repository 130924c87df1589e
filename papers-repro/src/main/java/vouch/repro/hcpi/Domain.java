package vouch.repro.hcpi;

import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import vouch.api.ImproveBySearch;
import vouch.api.Vouch;
import vouch.core.Range;
import vouch.environments.Environments;
import vouch.environments.TabularEnvironment;
import vouch.log.Log;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.safety.Improvers;
import vouch.safety.PolicyFamily;
import vouch.safety.SearchMethod;
import vouch.simulation.Environment;
import vouch.simulation.ExactEnvironment;

/**
 * A task with its initial policy.
 *
 * @param returns the range of an episode's return
 * @param unit the return that counts as 1 above the least
 * @param truth a policy's expected return
 * @param initial the initial policy's expected return, which is the baseline
 * @param batches the sizes of Daedalus's batches
 */
record Domain(
        String name,
        Environment world,
        PolicyFamily family,
        Range returns,
        double unit,
        ToDoubleFunction<Policy> truth,
        double initial,
        List<Integer> batches) {
    static Domain gridworld() {
        TabularEnvironment world = Environments.gridworld();
        Policy start = Policies.withProbabilities(state -> new double[] {0.1, 0.4, 0.1, 0.4});
        return new Domain(
                "gridworld",
                world,
                Improvers.tabularPolicies().from(start),
                new Range(-10, -6),
                4,
                world::value,
                world.value(start),
                Collections.nCopies(10, 100));
    }

    /** The truth is the mean of this many rollouts, and of fifty times as many for the initial policy. */
    static Domain car(int rollouts) {
        Environment world = Environments.heldMountainCar();
        return new Domain(
                "car",
                world,
                Improvers.fourierPolicies(2).from(Policies.uniform()),
                new Range(-20, -6),
                14,
                policy -> world.returns(policy, rollouts, 1).mean(),
                world.returns(Policies.uniform(), 50 * rollouts, 2).mean(),
                Collections.nCopies(10, 50));
    }

    static Domain marketing() {
        ExactEnvironment world = Environments.targetedMarketing(20);
        return new Domain(
                "marketing",
                world,
                Improvers.fourierPolicies(2).from(Policies.uniform()),
                new Range(0, 20),
                1,
                world::value,
                world.value(Policies.uniform()),
                List.of(50, 50, 100, 100, 100, 100, 500, 500, 500, 500));
    }

    Policy start() {
        return family.current().orElseThrow();
    }

    ImproveBySearch question(Log log, SearchMethod method, long seed) {
        return Vouch.improve(log)
                .over(family)
                .with(method)
                .against(initial)
                .returnsIn(returns.low(), returns.high())
                .delta(HcpiPaper.DELTA)
                .seed(seed);
    }

    /** A policy's normalised return. */
    double performance(Policy policy) {
        return ((policy.equals(start()) ? initial : truth.applyAsDouble(policy)) - returns.low()) / unit;
    }
}
