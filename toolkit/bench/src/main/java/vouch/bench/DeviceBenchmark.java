package vouch.bench;

import java.util.List;
import java.util.Locale;
import vouch.environments.Environments;
import vouch.method.Lesson;
import vouch.neural.Architecture;
import vouch.neural.Neural;
import vouch.policy.Policies;

/** Times an update of discrete CQL on each device, as the best of three runs with batches of 128. */
final class DeviceBenchmark {
    private static final int UPDATES = 1_000;

    private DeviceBenchmark() {}

    static void run() {
        Lesson lesson = Lesson.of(Environments.cartPole().rollouts(Policies.uniform(), 100, 1));
        for (Architecture network : List.of(Neural.mlp(32), Neural.mlp(64, 64), Neural.mlp(256, 256))) {
            for (String device : List.of("cpu", "jvm")) {
                long least = Long.MAX_VALUE;
                for (int run = 0; run < 3; run++) {
                    long start = System.nanoTime();
                    Neural.cql()
                            .device(device)
                            .network(network)
                            .batchSize(128)
                            .updates(UPDATES)
                            .learn(lesson);
                    least = Math.min(least, System.nanoTime() - start);
                }
                System.out.printf(Locale.ROOT, "%-20s %s %6.2f ms%n", network, device, least / 1e6 / UPDATES);
            }
        }
    }
}
