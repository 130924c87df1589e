package vouch.gymnasium;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The child processes of this JVM, at most one a core. All tasks share them. */
final class Workers {
    private static final List<Worker> ALL = new ArrayList<>();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(Workers::stopAll));
    }

    /** A batch's place in a worker. Running it gives the place up. */
    record Seat(Worker worker, int batch) implements Runnable {
        @Override
        public void run() {
            worker.finish(batch);
        }
    }

    private Workers() {}

    /** A place in the least busy worker, or in a new one if all are busy. */
    static Seat seat() {
        String python = Python.find();
        synchronized (ALL) {
            ALL.removeIf(worker -> !worker.isAlive());
            if (ALL.size() < Runtime.getRuntime().availableProcessors()
                    && ALL.stream().allMatch(worker -> worker.openBatches() > 0)) {
                ALL.add(new Worker(python));
            }
            Worker chosen = Collections.min(ALL, Comparator.comparingInt(Worker::openBatches));
            return new Seat(chosen, chosen.begin());
        }
    }

    static void stopAll() {
        synchronized (ALL) {
            ALL.forEach(Worker::stop);
            ALL.clear();
        }
    }
}
