package vouch.log;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import vouch.core.InvalidLogException;
import vouch.internal.Text;

/** The columns of a source in the source's order, before any of them has a meaning. */
record RawTable(String source, Map<String, Column> columns, Places places) {
    /** Something that can be read as a table. */
    interface Source {
        /** Reads the columns, those with the given keys as text, leaving out the ignored ones. */
        RawTable read(Set<String> textual, Set<String> ignored);
    }

    /** The name given to a column that has none. */
    static final String UNNAMED = "(unnamed ";

    static RawTable of(String source, List<Column> columns, int[] rows) {
        if (rows.length == 0) {
            throw new InvalidLogException(
                    source, -1, null, "the log is empty. It needs a header, then one row for each decision.");
        }
        Map<String, Column> byKey = new LinkedHashMap<>();
        for (Column column : columns) {
            if (byKey.put(Cells.key(column.name()), column) != null) {
                throw new InvalidLogException(
                        source,
                        -1,
                        column.name(),
                        "two columns have this name, letter case aside. Rename or remove one.");
            }
            if (column.size() != rows.length) {
                throw new InvalidLogException(
                        source,
                        -1,
                        column.name(),
                        "it has " + Text.count(column.size(), "value") + " where the first column has " + rows.length
                                + ". Give every column one value a decision.");
            }
        }
        return new RawTable(source, byKey, Places.of(source, rows));
    }

    int size() {
        return places.rows().size();
    }

    /** The column with this key, which the user named. */
    Column require(String key, String fix) {
        Column column = columns.get(key);
        if (column == null) {
            throw missing(key, fix);
        }
        return column;
    }

    InvalidLogException missing(String name, String fix) {
        return new InvalidLogException(
                source,
                -1,
                name,
                "there is no such column. " + fix + " The first row names these columns: "
                        + Text.list(columns.values().stream().map(Column::name).toList()) + ".");
    }
}
