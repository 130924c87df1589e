package vouch.estimators;

import java.util.Arrays;
import vouch.core.NoEvidenceException;
import vouch.internal.Parallel;
import vouch.log.Log;
import vouch.method.Problem;

/** What follows each row of a log, as the models that bootstrap need to know it. */
final class Transitions {
    /** Nothing follows. */
    static final int END = -1;

    /** The episode went on, but the log does not say to which state. */
    static final int UNSEEN = -2;

    /** A dependence on the step that shows on none of this many rows is too rare to move the value. */
    private static final int PROBED_ROWS = 4_000;

    /** For each decision, the row of the next state, or one of the two marks. */
    final int[] next;

    /**
     * Whether the step is part of the state. It is when episodes end because the clock runs out and are not marked as
     * truncated, and when the policy looks at the step. Otherwise all steps are pooled.
     */
    final boolean timed;

    Transitions(Problem problem) {
        Log log = problem.log();
        int longest = log.longestEpisode();
        boolean equalLengths = (long) longest * log.episodes() == log.steps();
        boolean endsByClock = log.truncatedEpisodes() == 0
                && (equalLengths || problem.horizon().orElse(-1) == longest);
        timed = endsByClock || looksAtStep(problem);
        next = new int[log.steps()];
        Arrays.setAll(next, row -> row + 1);
        for (int e = 0; e < log.episodes(); e++) {
            boolean goesOn = timed ? problem.isCutShort(e) : log.isTruncated(e);
            next[log.end(e) - 1] = goesOn ? log.finalRow(e).orElse(UNSEEN) : END;
        }
    }

    private static boolean looksAtStep(Problem problem) {
        Log log = problem.log();
        int late = problem.horizon().orElse(log.longestEpisode()) - 1;
        for (int row = 0; row < log.steps(); row += 1 + log.steps() / PROBED_ROWS) {
            Parallel.checkInterrupt();
            double here = problem.probability(row);
            for (int step : new int[] {0, late}) {
                if (problem.policy().probability(log.state(row).atStep(step), log.action(row)) != here) {
                    return true;
                }
            }
        }
        return false;
    }

    static NoEvidenceException endless() {
        return new NoEvidenceException(
                "The value does not settle, because in the model the policy's episodes never end. "
                        + "Declare a horizon with horizon(steps), or --horizon, or use a discount below 1.");
    }
}
