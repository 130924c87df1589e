package vouch.repro;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.VouchException;
import vouch.gymnasium.EpisodeFiles;
import vouch.log.Log;

/**
 * The user's D4RL files and Minari data sets, which stand in for the regenerated logs of the same name.
 *
 * @param folder where they are, at most three levels down; null if there are none
 */
record OwnLogs(@Nullable Path folder) {
    static final OwnLogs NONE = new OwnLogs(null);

    /** Such as hopper_medium-v2.hdf5, or the folder mujoco/hopper/medium-v0, for "hopper-medium". */
    Optional<Log> find(String name) {
        Pattern wanted = Pattern.compile("(.*-)?" + Pattern.quote(name) + "(-v\\d+)?(\\.hdf5)?");
        return entries().stream()
                .filter(entry -> Files.isRegularFile(entry) || Files.isDirectory(entry.resolve("data")))
                .filter(entry -> wanted.matcher(
                                entry.toString().toLowerCase(Locale.ROOT).replaceAll("[_/\\\\]", "-"))
                        .matches())
                .findFirst()
                .map(entry -> Files.isDirectory(entry) ? EpisodeFiles.minari(entry) : EpisodeFiles.d4rl(entry));
    }

    /** Tells trials on these files from trials on others. */
    String version() {
        return entries().stream()
                .map(entry -> " " + entry + " " + entry.toFile().length() + " "
                        + entry.toFile().lastModified())
                .collect(Collectors.joining());
    }

    private List<Path> entries() {
        if (folder == null) {
            return List.of();
        }
        try (Stream<Path> all = Files.walk(folder, 3)) {
            return all.sorted().toList();
        } catch (IOException | UncheckedIOException e) {
            throw new VouchException(
                    "The folder of logs " + folder + " cannot be read (" + e + "). Check the path after --logs.", e);
        }
    }
}
