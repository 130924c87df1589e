package vouch.gymnasium;

import java.nio.file.Path;
import vouch.log.Log;

/** Reads the files of Minari and D4RL, without Python. They hold no propensities, so judge policies on them by FQE. */
public final class EpisodeFiles {
    private EpisodeFiles() {}

    /**
     * Reads a Minari data set in HDF5, given its folder or its main_data.hdf5. An episode that did not terminate counts
     * as cut off in its last observation. The horizon is the time limit of the environment, if the metadata has one.
     */
    public static Log minari(Path dataset) {
        return MinariFile.read(dataset);
    }

    /**
     * Reads a D4RL file, whose arrays are observations, actions, rewards and terminals, and usually timeouts and
     * next_observations. An episode is cut off at a timeout and at the end of the file, and also where the next
     * observation is not that of the next row. Actions that are one whole number a row are discrete.
     */
    public static Log d4rl(Path file) {
        return D4rlFile.read(file);
    }
}
