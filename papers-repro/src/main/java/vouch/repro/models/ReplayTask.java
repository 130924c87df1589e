package vouch.repro.models;

import java.util.function.IntFunction;
import java.util.function.Supplier;
import vouch.core.Lazy;
import vouch.core.Range;
import vouch.gymnasium.Locomotion;
import vouch.log.Log;
import vouch.neural.Neural;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.repro.Study;
import vouch.simulation.Environment;

/**
 * A task with the replay buffer of one run of SAC in it, which the scores and the deep papers share.
 *
 * @param worlds gives the simulator with a time limit
 * @param reference the returns that D4RL counts as 0 and 100
 */
public record ReplayTask(
        String name, IntFunction<Environment> worlds, int horizon, Supplier<Log> log, Range reference) {
    /** Under seed 1 the logging SAC learned to slide on its back, and stayed near 1,200. */
    public static final ReplayTask HALF_CHEETAH =
            replayed("halfcheetah", Locomotion.halfCheetah(), 100_000, 2, new Range(-280.178953, 12_135));

    public static final ReplayTask HOPPER =
            replayed("hopper", Locomotion.hopper(), 150_000, 1, new Range(-20.272305, 3_234.3));

    private static final int EPISODES = 10;
    private static final long TEST_SEED = 1_000;

    private static ReplayTask replayed(String name, Locomotion body, int steps, long seed, Range reference) {
        return new ReplayTask(
                name,
                limit -> body.environment().withTimeLimit(limit),
                1_000,
                new Lazy<>(() -> body.replay(Neural.sac().device("jvm").updates(steps), seed)),
                reference);
    }

    /** The task as a study meets it: with the user's medium-replay log if there is one, and tiny in a smoke run. */
    public ReplayTask in(Study study) {
        int limit = study.size("replay.horizon", 5, horizon, horizon);
        return new ReplayTask(
                name,
                worlds,
                limit,
                new Lazy<>(() -> study.ownLog(name + "-medium-replay")
                        .orElseGet(() ->
                                study.isSmoke() ? worlds.apply(limit).rollouts(Policies.uniform(), 10, 1) : log.get())),
                reference);
    }

    /** The simulator. */
    public Environment world() {
        return worlds.apply(horizon);
    }

    /** A policy's mean return without its noise, on ten episodes that all policies share. */
    public double score(Policy policy) {
        return world().returns(Policies.withoutNoise(policy), EPISODES, TEST_SEED)
                .mean();
    }
}
