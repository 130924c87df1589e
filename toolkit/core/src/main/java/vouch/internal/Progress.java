package vouch.internal;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The progress of one piece of long work. Quick work shows nothing, updates are throttled, and of nested pieces only
 * the outermost shows.
 */
public final class Progress implements AutoCloseable {
    /** Draws one progress bar. Both methods are called on the thread that started the work. */
    public interface Bar {
        /** Shows that {@code done} of {@code total} units are finished. */
        void update(String label, int done, int total);

        /** Takes the bar away. */
        void remove();
    }

    private static final long QUIET_NANOS = 700_000_000L;
    private static final long PERIOD_NANOS = 200_000_000L;
    private static final ThreadLocal<Boolean> HIDDEN = ThreadLocal.withInitial(() -> false);
    private static volatile @Nullable Supplier<Bar> bars;

    private final String label;
    private final int total;
    private final boolean outermost;
    private long due = System.nanoTime() + QUIET_NANOS;
    private @Nullable Bar bar;

    /** Starts work of {@code total} units. Work of one unit leaves the showing to the pieces inside it. */
    public Progress(String label, int total) {
        this.label = label;
        this.total = total;
        this.outermost = total > 1 && !HIDDEN.get();
        if (outermost) {
            HIDDEN.set(true);
        }
    }

    /** Sets how bars are drawn in this process: by a notebook, on a terminal or, given null, not at all. */
    public static void drawWith(@Nullable Supplier<Bar> factory) {
        bars = factory;
    }

    static void hideOnThisThread() {
        HIDDEN.set(true);
    }

    /** Reports the units finished so far, and stops the work if it was interrupted. */
    public void reached(int done) {
        Parallel.checkInterrupt();
        Supplier<Bar> factory = bars;
        if (!outermost || factory == null || System.nanoTime() - due < 0) {
            return;
        }
        if (bar == null) {
            bar = factory.get();
        }
        bar.update(label, done, total);
        due = System.nanoTime() + PERIOD_NANOS;
    }

    @Override
    public void close() {
        if (outermost) {
            HIDDEN.set(false);
        }
        if (bar != null) {
            // A kernel's sockets refuse to send from an interrupted thread.
            boolean interrupted = Thread.interrupted();
            try {
                bar.remove();
            } finally {
                if (interrupted) {
                    Thread.currentThread().interrupt();
                }
            }
        }
    }
}
