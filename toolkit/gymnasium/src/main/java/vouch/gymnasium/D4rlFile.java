package vouch.gymnasium;

import java.nio.file.Path;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.internal.Parallel;
import vouch.log.ActionSpace;
import vouch.log.Log;
import vouch.log.Recorder;
import vouch.log.State;
import vouch.log.StateSpace;

/** See {@link EpisodeFiles#d4rl}. */
final class D4rlFile {
    private static final int MOST_DISCRETE_ACTIONS = 10_000;

    private D4rlFile() {}

    static Log read(Path file) {
        return Hdf5.read(file, D4rlFile::episodes);
    }

    private static Log episodes(Hdf5 file) {
        var root = file.root();
        int steps = file.length(file.child(root, "rewards"));
        Hdf5.Rows rewards = file.column(file.child(root, "rewards"), steps);
        Hdf5.Rows seen = file.rows(file.child(root, "observations"), steps);
        Hdf5.Rows taken = file.rows(file.child(root, "actions"), steps);
        Hdf5.Rows terminals = file.column(file.child(root, "terminals"), steps);
        Hdf5.Rows timeouts =
                root.getChildren().containsKey("timeouts") ? file.column(file.child(root, "timeouts"), steps) : null;
        Hdf5.Rows next = root.getChildren().containsKey("next_observations")
                ? file.rows(file.child(root, "next_observations"), steps)
                : null;
        if (timeouts == null && next == null) {
            throw file.error(
                    "timeouts",
                    "there is neither this array nor next_observations, so nothing shows where episodes "
                            + "were cut off. Add timeouts, all false if none was.");
        }
        if (next != null && next.width != seen.width) {
            throw file.error(
                    next.name, "its rows have another length than those of observations. Write the file again.");
        }
        StateSpace states =
                StateSpace.vector(Boxes.names("observation", seen.width).toArray(String[]::new));
        ActionSpace actions = actionsOf(taken);
        Recorder recorder =
                new Recorder(String.valueOf(file.file().getFileName()), states, actions, OptionalInt.empty(), 1);
        for (int row = 0; row < steps; row++) {
            Parallel.checkInterrupt();
            recorder.step(
                    State.of(states, actions, 0, seen.row(row)), file.action(taken, row, actions), rewards.number(row));
            if (terminals.flag(row)) {
                recorder.terminate();
            } else if (row == steps - 1
                    || (timeouts != null && timeouts.flag(row))
                    || (next != null && differ(next.row(row), seen.row(row + 1)))) {
                if (next == null) {
                    recorder.truncate();
                } else {
                    recorder.truncate(State.of(states, actions, 0, next.row(row)));
                }
            }
        }
        return recorder.build();
    }

    /** The two arrays may be stored in different precisions. */
    private static boolean differ(double[] a, double[] b) {
        return IntStream.range(0, a.length).anyMatch(i -> (float) a[i] != (float) b[i]);
    }

    private static ActionSpace actionsOf(Hdf5.Rows taken) {
        if (!taken.whole || taken.width > 1) {
            return Boxes.actions(taken.width, new double[0], new double[0]);
        }
        double last =
                IntStream.range(0, taken.count).mapToDouble(taken::number).max().orElseThrow();
        return ActionSpace.discrete((int) new Range(1, MOST_DISCRETE_ACTIONS).nearest(last + 1));
    }
}
