package vouch.log;

/** The kinds of file that hold a table. */
public enum FileFormat {
    /** Text with commas, semicolons, tabs or bars between its fields, plain or gzipped. */
    CSV,
    /** One JSON object for each row, one after another or in an array, plain or gzipped. */
    JSON_LINES,
    /** Apache Parquet. */
    PARQUET,
    /** An Excel workbook. */
    XLSX
}
