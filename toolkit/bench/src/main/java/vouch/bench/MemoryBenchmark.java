package vouch.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import vouch.api.Vouch;
import vouch.core.VouchException;
import vouch.method.Curve;
import vouch.neural.Neural;

/** Prints the resident memory ten times while IQL trains on the pendulum log. It needs Linux. */
final class MemoryBenchmark {
    private static final int UPDATES = 100_000;
    private static final Path STATUS = Path.of("/proc/self/status");

    private MemoryBenchmark() {}

    static void run() {
        Curve resident = Vouch.learn(PeerLogs.log("pendulum"))
                .with(Neural.iql().updates(UPDATES).network(Neural.mlp(64, 64)))
                .watch(policy -> megabytes("VmRSS"))
                .run()
                .curve("score");
        System.out.println("updates  resident MB");
        for (int i = 0; i < resident.values().size(); i++) {
            System.out.printf(
                    Locale.ROOT,
                    "%7d %12.0f%n",
                    resident.updates().get(i),
                    resident.values().get(i));
        }
    }

    /** A figure of this process, such as its resident memory or the peak of that. */
    static double megabytes(String field) {
        try (Stream<String> lines = Files.lines(STATUS)) {
            return Double.parseDouble(lines.filter(line -> line.startsWith(field))
                            .findFirst()
                            .orElseThrow()
                            .replaceAll("\\D", ""))
                    / 1024;
        } catch (IOException e) {
            throw new VouchException(STATUS + " cannot be read. Run this benchmark on Linux.", e);
        }
    }
}
