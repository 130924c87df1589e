package vouch.datasets;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ProxySelector;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import vouch.internal.Parallel;
import vouch.internal.Progress;

/**
 * Fetches a pinned file into memory, following redirects, and tries again after a fault that may pass.
 *
 * @param patience how long the next 4 KB may take to arrive
 * @param pause the wait before the second attempt, which doubles after it
 */
record Downloader(URI host, Duration patience, Duration pause) {
    static final int ATTEMPTS = 3;
    private static final int BLOCK = 4_096;

    /** A failure that another attempt would only repeat. */
    private static final class Refusal extends IOException {
        private static final long serialVersionUID = 1L;

        Refusal(String message) {
            super(message);
        }
    }

    /** The file's verified content. */
    byte[] fetch(PinnedFile file) throws IOException {
        HttpClient client = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .followRedirects(HttpClient.Redirect.NORMAL)
                .proxy(ProxySelector.getDefault())
                .build();
        try {
            for (int attempt = 1; ; attempt++) {
                try {
                    return attempt(client, file);
                } catch (Refusal e) {
                    throw e;
                } catch (IOException e) {
                    if (attempt == ATTEMPTS) {
                        throw new IOException(e.getMessage() + ", in the last of " + ATTEMPTS + " attempts", e);
                    }
                    Thread.sleep(pause.toMillis() << (attempt - 1));
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            Parallel.checkInterrupt();
            throw new IOException(e);
        }
    }

    private byte[] attempt(HttpClient client, PinnedFile file) throws IOException, InterruptedException {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        Future<HttpResponse<Void>> pending = client.sendAsync(
                HttpRequest.newBuilder(host.resolve(file.path())).build(),
                response -> response.statusCode() != 200
                        ? HttpResponse.BodySubscribers.discarding()
                        : HttpResponse.BodySubscribers.ofByteArrayConsumer(
                                chunk -> chunk.filter(bytes -> content.size() <= file.bytes())
                                        .ifPresent(content::writeBytes)));
        int status;
        try {
            status = await(pending, content, file);
        } finally {
            pending.cancel(true);
        }
        if (status != 200) {
            String reason = "the server answered " + status;
            throw status >= 500 || status == 408 || status == 429 ? new IOException(reason) : new Refusal(reason);
        }
        if (!file.matches(content.toByteArray())) {
            throw new IOException("it did not have the published SHA-256 checksum");
        }
        return content.toByteArray();
    }

    /** Shows progress until the response is whole, and returns its status. */
    private int await(Future<HttpResponse<Void>> pending, ByteArrayOutputStream content, PinnedFile file)
            throws IOException, InterruptedException {
        try (Progress progress =
                new Progress("Downloading " + file.dataset() + " " + file.name(), (int) (file.bytes() / BLOCK) + 2)) {
            int blocks = 0;
            long since = System.nanoTime();
            while (content.size() <= file.bytes() && System.nanoTime() - since < patience.toNanos()) {
                try {
                    return pending.get(50, TimeUnit.MILLISECONDS).statusCode();
                } catch (TimeoutException stillComing) {
                    since = content.size() / BLOCK > blocks ? System.nanoTime() : since;
                    blocks = content.size() / BLOCK;
                    progress.reached(blocks);
                } catch (ExecutionException e) {
                    throw new IOException("the connection failed: " + e.getCause(), e);
                }
            }
            throw new IOException(
                    content.size() > file.bytes()
                            ? "it ran past the size that goes with the published checksum"
                            : "it stalled");
        }
    }
}
