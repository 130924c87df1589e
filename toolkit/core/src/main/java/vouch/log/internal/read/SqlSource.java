package vouch.log.internal.read;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.Parallel;
import vouch.core.VouchException;
import vouch.core.internal.Variables;
import vouch.core.internal.store.SourceFiles;
import vouch.log.LogReader;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.cells.ColumnBuilder;

/**
 * Reads the rows of a query by JDBC, a batch at a time. They are numbered from 1. The connection is read-only, and
 * nothing that it says reaches a message before any password is taken out.
 */
public final class SqlSource implements LogReader.Source {

    public static final String PASSWORD = "VOUCH_DB_PASSWORD";
    public static final String USER = "VOUCH_DB_USER";

    private static final int BATCH = 10_000;
    private static final Pattern SECRET_IN_ADDRESS =
            Pattern.compile("(?is).*((password|pwd|token|secret)\\w*\\s*=|//[^/@?]*:[^?]*@|:thin:[^@/]+/[^@]*@).*");
    private static final Pattern SECRET_IN_TEXT = Pattern.compile(
            "(?i)((?:password|pwd|token|secret)\\w*\\s*(?:=|(?='))\\s*)('[^']*'?|[^\\s;&']+)|(?<=://)[^/@\\s]+(?=@)");

    private final String address;
    private final String query;
    private final Variables variables;
    private final String name;
    private final String engine;

    public SqlSource(String address, String query, Variables variables) {
        if (!isAddress(address) || SECRET_IN_ADDRESS.matcher(address).matches()) {
            throw new VouchException(
                    isAddress(address)
                            ? "The database's address holds a password, which would stay in histories and notebooks. "
                                    + "Take it out, and set the environment variable " + PASSWORD + "."
                            : "A database's address starts with jdbc:, as in jdbc:sqlite:log.db.");
        }
        this.address = address;
        this.query = query.strip().replaceAll("[;\\s]+$", "");
        this.variables = variables;
        this.name = address.split("[?;]", 2)[0];
        this.engine = address.split(":", 3)[1].toLowerCase(Locale.ROOT);
    }

    public static boolean isAddress(String text) {
        return text.regionMatches(true, 0, "jdbc:", 0, "jdbc:".length());
    }

    @Override
    public <T> T read(ReadOptions options, Collector.Use<T> use) throws IOException {
        return use.read(name, options, collector -> {
            try (Connection connection = connect();
                    Statement statement = connection.createStatement()) {
                statement.setFetchSize(BATCH);
                try (ResultSet rows = statement.executeQuery(query)) {
                    pour(rows, collector);
                }
            } catch (SQLException e) {
                throw error("the query failed: " + told(e) + " Check it in the database's own client.");
            }
        });
    }

    private Optional<String> password() {
        return variables.get(PASSWORD).or(() -> variables.get("PGPASSWORD").filter(any -> engine.equals("postgresql")));
    }

    private Properties properties() {
        Properties properties = new Properties();
        String file = name.substring(Math.min(name.length(), ("jdbc:" + engine + ":").length()));
        boolean embedded = engine.equals("sqlite") || engine.equals("duckdb");
        boolean onDisk = embedded && !file.isEmpty() && !file.matches(":?memory:.*");
        if (onDisk) {
            SourceFiles.reading(name, Path.of(file.replaceFirst("^file:", "")));
        }
        if (engine.equals("sqlite")) {
            properties.setProperty("open_mode", "1");
        } else if (engine.equals("duckdb")) {
            properties.setProperty("jdbc_stream_results", "true");
            properties.setProperty("duckdb.read_only", Boolean.toString(onDisk));
        } else {
            variables.get(USER).ifPresent(user -> properties.setProperty("user", user));
            password().ifPresent(password -> properties.setProperty("password", password));
        }
        return properties;
    }

    private Driver driver() {
        // DriverManager looks only once, and a notebook adds its jars to another class loader than the system's.
        for (Driver driver : ServiceLoader.load(Driver.class, SqlSource.class.getClassLoader())) {
            try {
                if (driver.acceptsURL(address)) {
                    return driver;
                }
            } catch (SQLException e) {
                throw error("the address is not understood: " + told(e));
            }
        }
        throw error("no driver takes this address. For SQLite, DuckDB and PostgreSQL run ./vouch add sql, and restart "
                + "any notebook. For another database, put its driver's jar on the class path.");
    }

    private Connection connect() throws SQLException {
        Connection connection;
        try {
            connection = Objects.requireNonNull(driver().connect(address, properties()));
        } catch (SQLException e) {
            throw error("the database cannot be opened: " + told(e) + " Check the address and, for a server, the "
                    + "environment variables " + USER + " and " + PASSWORD + ".");
        }
        try {
            restrict(connection);
            return connection;
        } catch (SQLException | RuntimeException e) {
            connection.close();
            throw e;
        }
    }

    /**
     * A read-only database still lets COPY write files, or a second statement lift the limit. A subquery can do
     * neither.
     */
    private void restrict(Connection connection) throws SQLException {
        if (!engine.equals("sqlite") && !engine.equals("duckdb")) {
            connection.setReadOnly(true);
            connection.setAutoCommit(false);
        }
        if (Set.of("sqlite", "duckdb", "postgresql").contains(engine)) {
            try (Statement statement = connection.createStatement()) {
                statement
                        .executeQuery("SELECT * FROM (\n" + query + "\n) AS logged LIMIT 0")
                        .close();
            } catch (SQLException e) {
                throw error(
                        "the query failed: " + told(e) + " It must be one SELECT, since the connection is read-only.");
            }
        }
    }

    private static void pour(ResultSet rows, Collector collector) throws SQLException {
        ResultSetMetaData header = rows.getMetaData();
        List<ColumnBuilder> columns = new ArrayList<>();
        for (int i = 1; i <= header.getColumnCount(); i++) {
            String label = header.getColumnLabel(i);
            columns.add(
                    header.getColumnType(i) == Types.ARRAY
                            ? new ColumnBuilder(label, true)
                            : collector.declare(label, -1));
        }
        boolean[] lists = new boolean[columns.size()];
        for (int i = 0; i < lists.length; i++) {
            lists[i] = header.getColumnType(i + 1) == Types.ARRAY;
        }
        for (int row = 1; rows.next(); row++) {
            Parallel.checkInterrupt();
            collector.row(row);
            for (int i = 0; i < lists.length; i++) {
                Object cell = rows.getObject(i + 1);
                if (!lists[i]) {
                    add(cell, columns.get(i));
                } else if (cell instanceof java.sql.Array list && !collector.ignores(columns.get(i).name)) {
                    Object[] entries = (Object[]) list.getArray();
                    collector.list(columns.get(i).name);
                    for (int k = 0; k < entries.length; k++) {
                        add(entries[k], collector.cell(columns.get(i).name + "_" + k, row));
                    }
                }
            }
        }
    }

    /** Text is read as in a CSV file, since a table that was imported from one often holds nothing else. */
    private static void add(@Nullable Object cell, ColumnBuilder column) {
        if (cell == null) {
            column.addLabel("");
        } else if (cell instanceof Double number) {
            column.add(number);
        } else if (cell instanceof BigDecimal number && number.scale() > 0) {
            column.add(number.doubleValue());
        } else if (cell instanceof Float number) {
            column.add(Double.parseDouble(number.toString()));
        } else if ((cell instanceof Integer || cell instanceof Long)
                && Math.abs(((Number) cell).doubleValue()) < 1e15) {
            column.add(((Number) cell).doubleValue());
        } else if (cell instanceof byte[] bytes) {
            column.addLabel(HexFormat.of().formatHex(bytes));
        } else {
            column.add(cell.toString());
        }
    }

    private String told(SQLException failure) {
        String text = String.valueOf(failure.getMessage());
        String plain = password().map(secret -> text.replace(secret, "***")).orElse(text);
        // The last lines repeat the query, and DuckDB opens with one that says nothing of the cause.
        String first = plain.strip()
                .lines()
                .takeWhile(line -> !line.isBlank() && !line.strip().matches("(LINE \\d+|Position):.*"))
                .filter(line -> !line.contains("closed pending query result"))
                .map(String::strip)
                .collect(Collectors.joining(" "));
        return SECRET_IN_TEXT.matcher(first).replaceAll("$1***") + (first.endsWith(".") ? "" : ".");
    }

    private InvalidLogException error(String problem) {
        return new InvalidLogException(name, -1, null, problem);
    }
}
