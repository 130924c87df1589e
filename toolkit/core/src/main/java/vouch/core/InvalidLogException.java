package vouch.core;

import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** A fault in a log, with the place where it was found. */
public final class InvalidLogException extends VouchException {
    private static final long serialVersionUID = 1L;

    private final String source;
    private final int row;
    private final @Nullable String column;

    /**
     * Creates the error.
     *
     * @param source the file or table
     * @param row the row, or -1 if the fault is not in one row
     * @param column the column, or null if the fault is not in one column
     * @param problem the cause, then the fix
     */
    public InvalidLogException(String source, int row, @Nullable String column, String problem) {
        super(source + (row < 0 ? "" : ", row " + row) + (column == null ? "" : ", column \"" + column + "\"") + ": "
                + problem);
        this.source = source;
        this.row = row;
        this.column = column;
    }

    /** The file or table at fault. */
    public String source() {
        return source;
    }

    /** The row at fault: the line of a file, counting from 1, or the index into a table or array, from 0. */
    public OptionalInt row() {
        return row < 0 ? OptionalInt.empty() : OptionalInt.of(row);
    }

    /** The column at fault, spelled as in the source. */
    public Optional<String> column() {
        return Optional.ofNullable(column);
    }
}
