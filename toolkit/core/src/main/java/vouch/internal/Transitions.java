package vouch.internal;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import vouch.core.NoEvidenceException;
import vouch.core.Seeds;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.method.Problem;
import vouch.policy.ActionDistribution;

/** What follows each row of a log, as the models that bootstrap need to know it. */
public final class Transitions {
    /** Nothing follows. */
    public static final int END = -1;

    /** The episode went on, but the log does not say to which state. */
    public static final int UNSEEN = -2;

    /** A dependence on the step that shows on none of this many rows is too rare to move the value. */
    private static final int PROBED_ROWS = 4_000;

    /** For each decision, the row of the next state, or one of the two marks. */
    public final int[] next;

    /**
     * Whether the step is part of the state. It is when episodes end because the clock runs out and are not marked as
     * truncated, and when the policy looks at the step. Otherwise all steps are pooled.
     */
    public final boolean timed;

    /** Reads them from a problem's log. */
    public Transitions(Problem problem) {
        Log log = problem.log();
        timed = endsByClock(log, problem.horizon()) || looksAtStep(problem);
        next = successors(log, timed ? problem::isCutShort : log::isTruncated);
    }

    /** Whether the longest episodes end because time is up, though none is marked as cut off. */
    public static boolean endsByClock(Log log, OptionalInt horizon) {
        int longest = log.longestEpisode();
        boolean equalLengths = (long) longest * log.episodes() == log.steps();
        return log.truncatedEpisodes() == 0 && (equalLengths || horizon.orElse(-1) == longest);
    }

    /** For each decision, the row of the next state or one of the two marks, as the log itself tells it. */
    public static int[] successors(Log log) {
        return successors(log, log::isTruncated);
    }

    private static int[] successors(Log log, IntPredicate goesOn) {
        int[] rows = new int[log.steps()];
        Arrays.setAll(rows, row -> row + 1);
        for (int e = 0; e < log.episodes(); e++) {
            rows[log.end(e) - 1] = goesOn.test(e) ? log.finalRow(e).orElse(UNSEEN) : END;
        }
        return rows;
    }

    private static boolean looksAtStep(Problem problem) {
        Log log = problem.log();
        int late = problem.horizon().orElse(log.longestEpisode()) - 1;
        for (int row = 0; row < log.steps(); row += 1 + log.steps() / PROBED_ROWS) {
            Parallel.checkInterrupt();
            Object here = problem.hasDensity() ? (Object) problem.probability(row) : draw(problem.distribution(row));
            for (int step : new int[] {0, late}) {
                State moved = log.state(row).atStep(step);
                Object there = problem.hasDensity()
                        ? (Object) problem.policy().probability(moved, log.action(row))
                        : draw(problem.policy().at(moved));
                if (!here.equals(there)) {
                    return true;
                }
            }
        }
        return false;
    }

    private static Action draw(ActionDistribution choice) {
        return choice.sample(Seeds.random(0, "probe", 0));
    }

    /** The error for a value that has no limit. */
    public static NoEvidenceException endless() {
        return new NoEvidenceException(
                "The value does not settle, because in the model the policy's episodes never end. "
                        + "Declare a horizon with horizon(steps), or --horizon, or use a discount below 1.");
    }
}
