package vouch.simulation;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Sample;
import vouch.core.Seeds;
import vouch.internal.Check;
import vouch.internal.Parallel;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.Recorder;
import vouch.log.State;
import vouch.policy.ActionDistribution;
import vouch.policy.Policy;

/** Runs episodes in parallel, each from its own seed. */
final class Rollouts {
    private static final int BATCH = 256;

    private Rollouts() {}

    static Log log(Environment environment, Policy policy, int episodes, long seed) {
        return Log.concat(batches(environment, episodes, (from, to) -> {
            Recorder recorder = new Recorder(
                    environment.name(),
                    environment.states(),
                    environment.actions(),
                    environment.horizon(),
                    environment.discount());
            for (int episode = from; episode < to; episode++) {
                run(environment, policy, Seeds.random(seed, "episode", episode), recorder);
            }
            return recorder.build();
        }));
    }

    static Sample returns(Environment environment, Policy policy, int episodes, long seed) {
        List<double[]> parts = batches(
                environment,
                episodes,
                (from, to) -> IntStream.range(from, to)
                        .mapToDouble(episode -> run(environment, policy, Seeds.random(seed, "episode", episode), null))
                        .toArray());
        return Sample.of(parts.stream().flatMapToDouble(DoubleStream::of).toArray());
    }

    private static <T> List<T> batches(Environment environment, int episodes, Parallel.Block<T> work) {
        Check.atLeast(1, episodes, "The number of episodes");
        return Parallel.map(
                "Running " + environment.name(),
                (episodes + BATCH - 1) / BATCH,
                Runtime.getRuntime().availableProcessors(),
                batch -> work.apply(batch * BATCH, Math.min(episodes, (batch + 1) * BATCH)));
    }

    private static double run(
            Environment environment, Policy policy, RandomGenerator random, @Nullable Recorder recorder) {
        Simulation simulation = environment.start(random);
        double total = 0;
        double factor = 1;
        int step = 0;
        for (; step < environment.timeLimit() && !simulation.isTerminated(); step++) {
            Parallel.checkInterrupt();
            State state = simulation.state().atStep(step);
            ActionDistribution choice = policy.at(state).requireFits(state);
            Action action = choice.sample(random);
            double reward = simulation.step(action);
            if (recorder != null) {
                recorder.step(state, action, reward, choice.probability(action));
            }
            total += factor * reward;
            factor *= environment.discount();
        }
        if (recorder != null && simulation.isTerminated()) {
            recorder.terminate();
        } else if (recorder != null) {
            recorder.truncate(simulation.state().atStep(step));
        }
        return total;
    }
}
