package vouch.datasets;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;

/**
 * One file of the catalogue.
 *
 * @param path its address below the host, which names a commit, and its place in a mirror or the cache
 */
record PinnedFile(String dataset, String name, String path, long bytes, String sha256) {
    /** The files of one data set. No field of the catalogue holds a comma. */
    static List<PinnedFile> of(String dataset) {
        return new String(Datasets.resource("catalogue.csv"), StandardCharsets.UTF_8)
                .lines()
                .map(line -> line.split(",", -1))
                .filter(fields -> fields[0].equals(dataset))
                .map(fields -> new PinnedFile(fields[0], fields[1], fields[2], Long.parseLong(fields[3]), fields[4]))
                .toList();
    }

    boolean matches(byte[] content) {
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance("SHA-256").digest(content))
                    .equals(sha256);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }
}
