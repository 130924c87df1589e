package vouch.internal;

import java.io.PrintWriter;

/** Progress on standard error: one line redrawn on a terminal, and a line every few seconds elsewhere. */
public final class TerminalBar implements Progress.Bar {
    private static final int WIDTH = 30;
    private static final int UPDATES_A_LINE = 25;
    private static final String ERASE = "\r\033[K";

    private final PrintWriter err;
    private final boolean terminal;
    private int updates;

    /** Draws here. The launcher says whether that is a terminal. */
    public TerminalBar(PrintWriter err) {
        this.err = err;
        this.terminal = Boolean.getBoolean("vouch.terminal");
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
