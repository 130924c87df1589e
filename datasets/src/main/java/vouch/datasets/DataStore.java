package vouch.datasets;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import vouch.core.VouchException;
import vouch.internal.AtomicFile;
import vouch.internal.Parallel;
import vouch.internal.Progress;

/**
 * Finds a pinned file in the mirror, then in the cache, then at its address. Every file is verified on every use.
 *
 * @param mirror a folder laid out like the host, if there is one
 * @param host where to download from; null if downloads are forbidden
 */
record DataStore(
        @Nullable Path mirror, Path cache, @Nullable URI host) {
    private static final URI PUBLIC_HOST = URI.create("https://raw.githubusercontent.com/");
    private static final int TIMEOUT_MILLIS = 30_000;
    private static final int CHUNK = 1 << 16;

    static DataStore fromEnvironment(Map<String, String> variables) {
        Function<String, Optional<String>> set =
                name -> Optional.ofNullable(variables.get(name)).filter(value -> !value.isBlank());
        Path caches = set.apply("XDG_CACHE_HOME")
                .map(Path::of)
                .orElseGet(() -> Path.of(System.getProperty("user.home"), ".cache"));
        return new DataStore(
                set.apply("VOUCH_DATA").map(Path::of).orElse(null),
                set.apply("VOUCH_CACHE").map(Path::of).orElseGet(() -> caches.resolve("vouch")),
                set.apply("VOUCH_OFFLINE").filter(value -> !value.equals("0")).isPresent() ? null : PUBLIC_HOST);
    }

    Path obtain(PinnedFile file) {
        Path mirrored = mirror == null ? null : mirror.resolve(file.path());
        if (mirrored != null && Files.exists(mirrored)) {
            if (!isIntact(mirrored, file)) {
                throw new VouchException(mirrored + " is not the published file: its SHA-256 checksum is not "
                        + file.sha256() + ". Replace it, or unset VOUCH_DATA to download it.");
            }
            return mirrored;
        }
        Path cached = cache.resolve(file.path());
        if (!Files.exists(cached) || !isIntact(cached, file)) {
            store(cached, download(file));
        }
        return cached;
    }

    private static boolean isIntact(Path path, PinnedFile file) {
        try {
            return Files.size(path) == file.bytes() && file.matches(Files.readAllBytes(path));
        } catch (IOException e) {
            Parallel.checkInterrupt();
            throw new VouchException(path + " cannot be read (" + e + "). Check its permissions.", e);
        }
    }

    private byte[] download(PinnedFile file) {
        if (host == null) {
            throw unavailable(file, "VOUCH_OFFLINE forbids downloads");
        }
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        try (Progress progress = new Progress("Downloading " + file.dataset(), (int) (file.bytes() / CHUNK) + 1)) {
            URLConnection connection = host.resolve(file.path()).toURL().openConnection();
            connection.setConnectTimeout(TIMEOUT_MILLIS);
            connection.setReadTimeout(TIMEOUT_MILLIS);
            try (InputStream in = connection.getInputStream()) {
                byte[] chunk = in.readNBytes(CHUNK);
                while (chunk.length > 0 && content.size() <= file.bytes()) {
                    progress.reached(content.size() / CHUNK);
                    content.writeBytes(chunk);
                    chunk = in.readNBytes(CHUNK);
                }
            }
        } catch (IOException e) {
            throw unavailable(file, "the download failed (" + e + ")");
        }
        if (!file.matches(content.toByteArray())) {
            throw unavailable(file, "the download did not have the published SHA-256 checksum and was discarded");
        }
        return content.toByteArray();
    }

    private void store(Path target, byte[] content) {
        try {
            Files.createDirectories(target.getParent());
            AtomicFile.write(target, out -> out.write(content));
        } catch (IOException e) {
            Parallel.checkInterrupt();
            throw new VouchException(
                    "The cache " + cache + " cannot be written (" + e + "). Set VOUCH_CACHE to a folder that can.", e);
        }
    }

    private static DataUnavailableException unavailable(PinnedFile file, String reason) {
        return new DataUnavailableException("The file " + file.name() + " of " + file.dataset()
                + " is not in VOUCH_DATA or the cache, and " + reason + ". Try again with a network, or fetch "
                + PUBLIC_HOST.resolve(file.path()) + " yourself and save it as $VOUCH_DATA/" + file.path() + ".");
    }
}
