package vouch.core.internal.store;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.NumericColumn;
import tech.tablesaw.api.Table;
import vouch.core.Parallel;
import vouch.core.Text;
import vouch.core.VouchException;

/** Writes tables for other programs. */
public final class TableWriter {
    /** What a spreadsheet would run as a formula, after any apostrophes that guard it already. */
    private static final Pattern FORMULA = Pattern.compile("(?s)'*\\s*[-=+@].*");

    private static final Pattern NEGATIVE = Pattern.compile("-\\d*[.,]?\\d+([eE][-+]?\\d+)?");

    private TableWriter() {}

    /** Writes in the format that the file's name ends in. */
    public static void write(Table table, Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        if (name.endsWith(".parquet")) {
            AtomicFile.save(file, out -> ParquetExport.write(table, out));
        } else if (name.matches("(?s).*\\.[ct]sv(\\.gz)?")) {
            AtomicFile.save(
                    file,
                    out -> text(
                            table,
                            name.matches("(?s).*\\.tsv(\\.gz)?") ? '\t' : ',',
                            name.endsWith(".gz") ? new GZIPOutputStream(out, 1 << 16) : out));
        } else {
            throw new VouchException(
                    file + " does not name a format. End it in .csv, .tsv, .csv.gz, .tsv.gz or .parquet.");
        }
    }

    private static void text(Table table, char separator, OutputStream out) throws IOException {
        try (CsvWriter csv = CsvWriter.builder()
                .fieldSeparator(separator)
                .lineDelimiter(LineDelimiter.LF)
                .build(out)) {
            csv.writeRecord(
                    table.columnNames().stream().map(TableWriter::guarded).toList());
            for (int i = 0; i < table.rowCount(); i++) {
                Parallel.checkInterrupt();
                int row = i;
                csv.writeRecord(table.columns().stream()
                        .map(column -> column.isMissing(row)
                                ? ""
                                : column instanceof DoubleColumn numbers
                                        ? Text.exact(numbers.getDouble(row))
                                        : column instanceof NumericColumn
                                                ? column.get(row).toString()
                                                : guarded(column.get(row).toString()))
                        .toList());
            }
        } catch (UncheckedIOException e) {
            throw Objects.requireNonNull(e.getCause());
        }
    }

    /** Text with an apostrophe in front, if a spreadsheet would otherwise run it. */
    static String guarded(String text) {
        return FORMULA.matcher(text).matches() && !NEGATIVE.matcher(text).matches() ? "'" + text : text;
    }

    /** A cell without that apostrophe, or without the ="..." by which spreadsheets are told to keep leading zeros. */
    public static String unguarded(String cell) {
        if (cell.startsWith("'") && FORMULA.matcher(cell).matches()) {
            return cell.substring(1);
        }
        return cell.startsWith("=\"") && cell.matches("=\"\\d+\"") ? cell.substring(2, cell.length() - 1) : cell;
    }
}
