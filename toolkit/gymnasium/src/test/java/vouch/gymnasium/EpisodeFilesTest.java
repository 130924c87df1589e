package vouch.gymnasium;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import vouch.core.VouchException;
import vouch.log.Log;

/** The files come from write_fixtures.py. */
class EpisodeFilesTest {
    private static final Path WRITTEN =
            Path.of(System.getProperty("vouch.root"), "toolkit/gymnasium/src/test/resources/written");

    private static void assertHolds(Log log, String name, double tolerance, boolean lastStates) throws IOException {
        JsonNode episodes = new ObjectMapper()
                .readTree(WRITTEN.resolve("expected.json").toFile())
                .get(name);
        assertThat(log.episodes()).isEqualTo(episodes.size());
        for (int e = 0; e < log.episodes(); e++) {
            JsonNode episode = episodes.get(e);
            int steps = episode.get("rewards").size();
            assertThat(log.end(e) - log.start(e)).isEqualTo(steps);
            assertThat(log.isTruncated(e))
                    .isNotEqualTo(episode.get("terminated").asBoolean());
            assertThat(log.finalRow(e).isPresent()).isEqualTo(lastStates && log.isTruncated(e));
            for (int t = 0; t < steps + (log.finalRow(e).isPresent() ? 1 : 0); t++) {
                int row = t < steps ? log.start(e) + t : log.finalRow(e).orElseThrow();
                assertThat(
                                log.states().isDiscrete()
                                        ? new double[] {log.state(row).index()}
                                        : log.state(row).vector())
                        .containsExactly(
                                RemoteEpisodes.numbers(
                                        episode.get("observations").get(t)),
                                within(tolerance));
                if (t < steps) {
                    assertThat(log.reward(row))
                            .isCloseTo(episode.get("rewards").get(t).asDouble(), within(tolerance));
                    assertThat(
                                    log.actions().isDiscrete()
                                            ? new double[] {log.action(row).index()}
                                            : log.action(row).values())
                            .containsExactly(RemoteEpisodes.numbers(
                                    episode.get("actions").get(t)));
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"hopper, 18", "cartpole, 15", "lake, 5", "blackjack, 10"})
    void minariGivesWhatMinariReadsBack(String name, int horizon) throws IOException {
        Log log = EpisodeFiles.minari(WRITTEN.resolve(name + "-v0"));
        assertHolds(log, name, 0, true);
        assertThat(log.horizon()).hasValue(horizon);
        assertThat(log.hasPropensities()).isFalse();
    }

    @Test
    void aFileSharesItsSpacesWithTheSimulator() {
        Needs.gymnasium();
        Log log = EpisodeFiles.minari(WRITTEN.resolve("hopper-v0/data/main_data.hdf5"));
        Gymnasium hopper = Gymnasium.gymnasium("Hopper-v5");
        assertThat(log.states()).isEqualTo(hopper.states());
        assertThat(log.actions().ranges()).isEqualTo(hopper.actions().ranges());
        assertThat(EpisodeFiles.d4rl(WRITTEN.resolve("whole.hdf5")).actions()).isEqualTo(hopper.actions());
    }

    @ParameterizedTest
    @CsvSource({"whole, hopper, true", "no-next, hopper, false", "no-timeouts, hopper, true", "discrete, cartpole, true"
    })
    void d4rlKeepsEndsApartFromTimeouts(String file, String name, boolean lastStates) throws IOException {
        Log log = EpisodeFiles.d4rl(WRITTEN.resolve(file + ".hdf5"));
        assertHolds(log, name, 1e-5, lastStates);
        assertThat(log.truncatedEpisodes()).isBetween(1, log.episodes() - 1);
    }

    @ParameterizedTest
    @CsvSource({
        "neither.hdf5, Add timeouts",
        "short.hdf5, the rewards call for",
        "nan.hdf5, row 3",
        "expected.json, not HDF5",
        "absent.hdf5, no such file",
        "lake-v0/data/main_data.hdf5, Use minari(...)"
    })
    void aFaultyFileIsNamedWithItsCause(String file, String cause) {
        assertThatThrownBy(() -> EpisodeFiles.d4rl(WRITTEN.resolve(file)))
                .isInstanceOf(VouchException.class)
                .hasMessageContainingAll(file, cause);
    }

    @Test
    void aPartOfADataSetIsRefused(@TempDir Path folder) throws IOException {
        Path data = WRITTEN.resolve("lake-v0/data");
        assertThatThrownBy(() -> EpisodeFiles.minari(folder)).hasMessageContaining("holds no main_data.hdf5");
        byte[] whole = Files.readAllBytes(data.resolve("main_data.hdf5"));
        Files.write(folder.resolve("main_data.hdf5"), whole);
        assertThatThrownBy(() -> EpisodeFiles.minari(folder)).hasMessageContaining("metadata.json is missing");
        Files.copy(data.resolve("metadata.json"), folder.resolve("metadata.json"));
        Files.write(folder.resolve("main_data.hdf5"), Arrays.copyOf(whole, whole.length / 2));
        assertThatThrownBy(() -> EpisodeFiles.minari(folder))
                .isInstanceOf(VouchException.class)
                .hasMessageContaining("cut off");
    }
}
