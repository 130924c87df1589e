package vouch.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import vouch.api.Vouch;
import vouch.log.Log;

class FilesTest {
    @TempDir
    Path folder;

    @Test
    void duckDbJoinsDecisionsWithLaterRewardsAndSpreadsLists() throws IOException {
        Path decisions = Files.writeString(
                folder.resolve("decisions.csv"), "id,action,propensity\n1,mail,0.5\n2,none,0.5\n3,mail,0.5\n");
        Path orders = Files.writeString(
                folder.resolve("orders.jsonl"),
                "{\"id\":3,\"spend\":4}\n{\"id\":3,\"spend\":1.5}\n{\"id\":2,\"spend\":2}\n");
        Log log = Vouch.query(
                        "jdbc:duckdb:",
                        "SELECT id, action, propensity, [id, 2 * id] AS context, coalesce(sum(spend), 0) AS "
                                + "reward FROM '"
                                + decisions + "' LEFT JOIN '" + orders + "' USING (id) GROUP BY ALL ORDER BY id")
                .load();

        assertThat(IntStream.range(0, 3).mapToDouble(log::reward).toArray()).containsExactly(0, 2, 5.5);
        assertThat(log.state(2).vector()).containsExactly(3, 6);
    }

    @ParameterizedTest
    @ValueSource(strings = {"sqlite", "duckdb"})
    void aMisspeltFileIsNotCreated(String engine) {
        assertThatThrownBy(() -> Vouch.query("jdbc:" + engine + ":" + folder.resolve("lgo.db"), "SELECT 1")
                        .load())
                .hasMessageContaining("lgo.db");
        assertThat(folder).isEmptyDirectory();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "jdbc:sqlite:log.db?password=hunter2",
                "jdbc:none://ann:hunter2@localhost/db",
                "jdbc:none:db;PWD=hunter2"
            })
    void aPasswordInTheAddressIsRefusedAndNotRepeated(String address) {
        assertThatThrownBy(() -> Vouch.query(address, "SELECT 1").load())
                .hasMessageContaining("VOUCH_DB_PASSWORD")
                .hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> Vouch.read(address).load()).hasMessageNotContaining("hunter2");
    }
}
