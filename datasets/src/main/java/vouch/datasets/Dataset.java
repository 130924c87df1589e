package vouch.datasets;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import vouch.core.VouchException;
import vouch.internal.Parallel;
import vouch.internal.Text;
import vouch.log.Log;
import vouch.log.LogReader;

/** A public data set. Its files are fetched when first needed. Printing it shows its credit and licence. */
public final class Dataset {
    private final String name;
    private final String summary;
    private final String credit;
    private final String licence;
    private final UnaryOperator<LogReader> layout;

    Dataset(String name, String summary, String credit, String licence, UnaryOperator<LogReader> layout) {
        this.name = name;
        this.summary = summary;
        this.credit = credit;
        this.licence = licence;
        this.layout = layout;
    }

    /** Its name in the catalogue. */
    public String name() {
        return name;
    }

    /** What it holds, in a line. */
    public String summary() {
        return summary;
    }

    /** Who made it, and what to cite. */
    public String credit() {
        return credit;
    }

    /** The terms on which it is published. */
    public String licence() {
        return licence;
    }

    /** The names of its files. */
    public List<String> files() {
        return PinnedFile.of(name).stream().map(PinnedFile::name).toList();
    }

    /**
     * Where a verified copy of one file lies, exactly as published: under {@code VOUCH_DATA}, or else in the cache.
     *
     * @throws DataUnavailableException if it is in neither and cannot be downloaded
     */
    public Path path(String file) {
        PinnedFile pinned = PinnedFile.of(name).stream()
                .filter(each -> each.name().equals(file))
                .findFirst()
                .orElseThrow(() -> new VouchException(
                        name + " has no file " + Text.quote(file) + ". Use one of: " + Text.list(files()) + "."));
        return DataStore.fromEnvironment(System.getenv()).obtain(pinned);
    }

    /** One file as a log. */
    public Log load(String file) {
        try {
            return layout.apply(LogReader.of(name + " " + file, Files.readAllBytes(path(file))))
                    .load();
        } catch (IOException e) {
            Parallel.checkInterrupt();
            throw new VouchException("The file " + file + " of " + name + " cannot be read (" + e + "). Try again.", e);
        }
    }

    @Override
    public String toString() {
        return name + ": " + summary + "\nFiles: " + Text.list(files()) + "\nCredit: " + credit + "\nLicence: "
                + licence;
    }
}
