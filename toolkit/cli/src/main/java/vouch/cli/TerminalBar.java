package vouch.cli;

import java.io.PrintWriter;
import vouch.internal.Progress;

/** Progress on standard error: one line redrawn on a terminal, and a line every few seconds elsewhere. */
final class TerminalBar implements Progress.Bar {
    private static final int WIDTH = 30;
    private static final int UPDATES_A_LINE = 25;
    private static final String ERASE = "\r\033[K";

    private final PrintWriter err;
    private final boolean terminal;
    private int updates;

    TerminalBar(PrintWriter err, boolean terminal) {
        this.err = err;
        this.terminal = terminal;
    }

    @Override
    public void update(String label, int done, int total) {
        int filled = (int) ((long) WIDTH * done / total);
        String status = label + ": " + 100L * done / total + "%";
        if (terminal) {
            err.print(ERASE + "[" + "#".repeat(filled) + " ".repeat(WIDTH - filled) + "] " + status);
            err.flush();
        } else if (++updates % UPDATES_A_LINE == 0) {
            err.println(status);
        }
    }

    @Override
    public void remove() {
        if (terminal) {
            err.print(ERASE);
            err.flush();
        }
    }
}
