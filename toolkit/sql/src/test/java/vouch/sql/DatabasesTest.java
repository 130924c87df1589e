package vouch.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import vouch.api.Vouch;
import vouch.bounds.Bounds;
import vouch.core.InvalidLogException;
import vouch.estimators.Estimators;
import vouch.log.LargeLog;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.policy.Policies;

/** PostgreSQL is the throwaway server that .ci/run starts. */
@ParameterizedClass
@ValueSource(strings = {"sqlite", "duckdb", "postgresql"})
class DatabasesTest {
    private static final String ALL = "SELECT * FROM decisions ORDER BY id";
    private static final String CSV = "id,région,age,action,reward,propensity\n1,süd,31,mail,1.5,0.25\n"
            + "2,007,,none,0,0.75\n3,,52,mail,-2,0.25\n4,süd,40,none,1,0.75\n";

    @Parameter
    String engine;

    @TempDir
    Path folder;

    private String address;

    private Connection connect() throws SQLException {
        return engine.equals("postgresql")
                ? DriverManager.getConnection(address, System.getenv("PGUSER"), System.getenv("PGPASSWORD"))
                : DriverManager.getConnection(address);
    }

    @BeforeEach
    void fillTheDatabase() throws SQLException {
        Assumptions.assumeTrue(!engine.equals("postgresql") || System.getenv("VOUCH_TEST_POSTGRESQL") != null);
        address = engine.equals("postgresql")
                ? "jdbc:postgresql://localhost:" + System.getenv("PGPORT") + "/postgres?user=" + System.getenv("PGUSER")
                : "jdbc:" + engine + ":" + folder.resolve("log.db");
        try (Connection connection = connect();
                Statement statement = connection.createStatement()) {
            statement.execute("DROP TABLE IF EXISTS decisions");
            statement.execute("CREATE TABLE decisions (id BIGINT, \"région\" TEXT, age INTEGER, action TEXT, reward "
                    + "NUMERIC(6, 2), propensity REAL)");
            statement.execute(
                    "INSERT INTO decisions VALUES (1, 'süd', 31, 'mail', 1.5, 0.25), (2, '007', NULL, 'none', "
                            + "0, 0.75), (3, NULL, 52, 'mail', -2, 0.25), (4, 'süd', 40, 'none', 1, 0.75)");
        }
    }

    @Test
    void aQueryGivesTheLogThatAFileGives() {
        Log file = LogReader.of("log.csv", CSV.getBytes(StandardCharsets.UTF_8))
                .features("région", "age")
                .load();

        assertThat(Vouch.query(address, ALL + ";\n")
                        .features("région", "age")
                        .load()
                        .fingerprint())
                .isEqualTo(file.fingerprint());
    }

    @Test
    void manyRowsStream() {
        String many = "WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 174) "
                + "SELECT a.i % 2 AS action, a.i AS reward, 0.5 AS propensity FROM n a, n b";

        try (LargeLog log = Vouch.query(address, many).partSize(9_000).stream()) {
            assertThat(log.steps()).isEqualTo(175 * 175);
            assertThat(Vouch.evaluate(log)
                            .policy(Policies.always("1"))
                            .with(Estimators.wis())
                            .bound(Bounds.studentT())
                            .run()
                            .estimates()
                            .get(0)
                            .value())
                    .isCloseTo(87, within(1e-9));
        }
    }

    @Test
    void nothingCanBeWritten() {
        Path copy = folder.resolve("copy.csv");

        assertThat(List.of(
                        "DELETE FROM decisions RETURNING *",
                        ALL + "; DELETE FROM decisions",
                        "COMMIT; DELETE FROM decisions; " + ALL,
                        "WITH gone AS (DELETE FROM decisions RETURNING *) SELECT * FROM gone",
                        "COPY decisions TO '" + copy + "'"))
                .allSatisfy(query -> assertThatThrownBy(
                                () -> Vouch.query(address, query).load())
                        .isInstanceOf(InvalidLogException.class)
                        .hasMessageContaining("read-only"));
        assertThat(Vouch.query(address, ALL).load().steps()).isEqualTo(4);
        assertThat(copy).doesNotExist();
    }

    @Test
    void aBadCellOrColumnIsNamed() {
        assertThatThrownBy(() -> Vouch.query(
                                address, "SELECT action, age AS reward, propensity FROM decisions ORDER BY id")
                        .load())
                .hasMessageContainingAll("row 2", "\"reward\"");
        assertThatThrownBy(() ->
                        Vouch.query(address, "SELECT rewrd FROM decisions").load())
                .hasMessageContaining("rewrd");
    }

    @Test
    void aPasswordReachesNoMessageResultOrFile() throws IOException {
        Assumptions.assumeTrue(engine.equals("postgresql"));
        String password = System.getenv("PGPASSWORD");
        Log log = Vouch.query(address, ALL).load();
        log.save(folder.resolve("log.vouch"));

        try (ZipFile zip = new ZipFile(folder.resolve("log.vouch").toFile())) {
            assertThat(new String(
                            zip.getInputStream(zip.getEntry("vouch.json")).readAllBytes(), StandardCharsets.UTF_8))
                    .contains("postgresql")
                    .doesNotContain(password);
        }
        assertThat(Vouch.evaluate(log).policy(Policies.uniform()).run().toJson())
                .contains("postgresql")
                .doesNotContain(password);
        assertThatThrownBy(() -> Vouch.query(address + "-unknown", ALL).load())
                .hasMessageContaining("VOUCH_DB_PASSWORD")
                .hasMessageNotContaining(password)
                .hasNoCause();
        assertThatThrownBy(() -> Vouch.query(address, "SELECT CAST('" + password + "' AS INTEGER)")
                        .load())
                .hasMessageContaining("***")
                .hasMessageNotContaining(password);
    }
}
