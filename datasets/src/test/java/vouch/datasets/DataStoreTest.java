package vouch.datasets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DataStoreTest {
    /** The SHA-256 of "abc" is the standard's first test vector. */
    private static final PinnedFile FILE = new PinnedFile(
            "set",
            "one",
            "owner/repo/commit/one.csv",
            3,
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");

    @TempDir
    Path mirror;

    @TempDir
    Path cache;

    private final AtomicInteger requests = new AtomicInteger();
    /** What the server does on each request. The last one repeats. */
    private volatile List<String> script = List.of("abc");

    private HttpServer server;
    private DataStore store;

    @BeforeEach
    void serve() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/" + FILE.path(), exchange -> {
            String act = script.get(Math.min(requests.getAndIncrement(), script.size() - 1));
            switch (act) {
                case "silent" -> {}
                case "stall", "cut" -> {
                    exchange.sendResponseHeaders(200, 3);
                    exchange.getResponseBody().write('a');
                    exchange.getResponseBody().flush();
                }
                case "302", "404", "503" -> {
                    exchange.getResponseHeaders().add("Location", "/" + FILE.path() + "?moved");
                    exchange.sendResponseHeaders(Integer.parseInt(act), -1);
                }
                default -> {
                    exchange.sendResponseHeaders(200, act.length());
                    exchange.getResponseBody().write(act.getBytes(StandardCharsets.UTF_8));
                }
            }
            if (!act.matches("silent|stall")) {
                exchange.close();
            }
        });
        server.start();
        store = new DataStore(
                mirror,
                cache,
                new Downloader(
                        URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/"),
                        Duration.ofSeconds(30),
                        Duration.ofMillis(1)));
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private static Path place(Path folder, String content) throws IOException {
        Files.createDirectories(folder.resolve(FILE.path()).getParent());
        return Files.writeString(folder.resolve(FILE.path()), content);
    }

    @Test
    void looksInTheMirrorThenTheCacheThenDownloadsOnce() throws IOException {
        assertThat(store.obtain(FILE)).startsWith(cache).hasContent("abc");
        assertThat(store.obtain(FILE)).startsWith(cache);
        assertThat(requests).hasValue(1);

        Path mirrored = place(mirror, "abc");
        assertThat(store.obtain(FILE)).isEqualTo(mirrored);
    }

    @Test
    void aDamagedCacheIsReplacedButADamagedMirrorIsReported() throws IOException {
        place(cache, "abd");
        assertThat(store.obtain(FILE)).hasContent("abc");

        Path mirrored = place(mirror, "abd");
        assertThatThrownBy(() -> store.obtain(FILE))
                .hasMessageContaining("checksum")
                .hasMessageContaining("VOUCH_DATA");
        assertThat(mirrored).hasContent("abd");
    }

    @ParameterizedTest
    @CsvSource({
        "abd,checksum,3",
        "ab,checksum,3",
        "abcd,checksum,3",
        "404,answered 404,1",
        "503,answered 503,3",
        "cut,connection failed,3",
        "stall,stalled,3",
        "silent,stalled,3"
    })
    void aBadDownloadIsTriedABoundedNumberOfTimesAndLeavesNothingBehind(String act, String cause, int attempts) {
        script = List.of(act);
        DataStore hasty = cause.equals("stalled")
                ? new DataStore(
                        mirror, cache, new Downloader(store.downloader().host(), Duration.ofMillis(400), Duration.ZERO))
                : store;

        assertThatThrownBy(() -> hasty.obtain(FILE))
                .isInstanceOf(DataUnavailableException.class)
                .hasMessageContaining(cause);
        assertThat(requests.get()).isBetween(cause.equals("stalled") ? 1 : attempts, attempts);
        assertThat(cache).isEmptyDirectory();
    }

    @Test
    void aDownloadOutlastsPassingFaultsAndFollowsRedirects() {
        script = List.of("cut", "503", "302", "abc");

        assertThat(store.obtain(FILE)).hasContent("abc");
        assertThat(requests).hasValue(4);
    }

    @Test
    void anInterruptEndsADownload() {
        script = List.of("stall");
        Thread.currentThread().interrupt();

        assertThatThrownBy(() -> store.obtain(FILE)).isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(cache).isEmptyDirectory();
    }

    @Test
    void theEnvironmentNamesTheFoldersAndCanForbidDownloads() {
        DataStore offline = DataStore.fromEnvironment(
                Map.of("VOUCH_DATA", mirror.toString(), "VOUCH_CACHE", cache.toString(), "VOUCH_OFFLINE", "1"));

        assertThat(offline).isEqualTo(new DataStore(mirror, cache, null));
        assertThatThrownBy(() -> offline.obtain(FILE))
                .isInstanceOf(DataUnavailableException.class)
                .hasMessageContaining("$VOUCH_DATA/" + FILE.path());
    }
}
