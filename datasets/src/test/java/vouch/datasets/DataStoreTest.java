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
import java.util.Map;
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
    private volatile String served = "abc";
    private volatile int status = 200;
    private HttpServer server;
    private DataStore store;

    @BeforeEach
    void serve() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/" + FILE.path(), exchange -> {
            requests.incrementAndGet();
            exchange.sendResponseHeaders(status, served.length());
            exchange.getResponseBody().write(served.getBytes(StandardCharsets.UTF_8));
            exchange.close();
        });
        server.start();
        store = new DataStore(
                mirror,
                cache,
                URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/"));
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
    @CsvSource({"200,abd,checksum", "200,ab,checksum", "200,abcd,checksum", "404,abc,download failed"})
    void aBadDownloadLeavesNothingBehind(int code, String content, String cause) {
        status = code;
        served = content;

        assertThatThrownBy(() -> store.obtain(FILE))
                .isInstanceOf(DataUnavailableException.class)
                .hasMessageContaining(cause);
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
