package vouch.log.internal.read;

import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import vouch.core.Range;
import vouch.log.FileFormat;

/**
 * What the user has said about how a file is written and read. What is null or 0 is inferred. It is copied before any
 * change.
 */
public final class Dialect implements Serializable {
    public @Nullable FileFormat format;

    public @Nullable transient Charset charset;

    public @Nullable Character separator;

    public @Nullable Boolean decimalComma;

    public @Nullable Boolean dayFirst;

    public @Nullable String sheet;

    public int headerRow;

    /** The names of the columns, if the file lacks them. */
    public List<String> header = List.of();

    public Set<String> missing = Set.of();

    public int threads = Runtime.getRuntime().availableProcessors();

    /** About how many cells a part of a streamed log has. */
    public int cellsAtOnce = 1 << 20;

    /** Whether the rows are labelled examples, without rewards. */
    public boolean labelled;

    /** Whether the rows have no action yet, and every cell is kept as the text that it is. */
    public boolean verbatim;

    public @Nullable Range actionRange;

    /** Actions that exist whether or not the log shows them. */
    public List<String> catalogue = List.of();

    /** Whether every column without a role is a feature. */
    public boolean allFeatures;

    /** What the description of an export says: the most steps of an episode, if it is above 0. */
    public int horizon;

    public double discount = 1;

    public @Nullable String propensityModel;

    public Dialect with(Consumer<Dialect> change) {
        Dialect copy = new Dialect();
        copy.format = format;
        copy.charset = charset;
        copy.separator = separator;
        copy.decimalComma = decimalComma;
        copy.dayFirst = dayFirst;
        copy.sheet = sheet;
        copy.headerRow = headerRow;
        copy.header = header;
        copy.missing = missing;
        copy.labelled = labelled;
        copy.actionRange = actionRange;
        copy.catalogue = catalogue;
        copy.verbatim = verbatim;
        copy.allFeatures = allFeatures;
        copy.threads = threads;
        copy.horizon = horizon;
        copy.discount = discount;
        copy.propensityModel = propensityModel;
        copy.cellsAtOnce = cellsAtOnce;
        change.accept(copy);
        return copy;
    }
}
