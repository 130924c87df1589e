package vouch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecisionsTest {
    @TempDir
    Path folder;

    private Path log;

    /** Mail pays for the young, and costs sales among the others. */
    @BeforeEach
    void writeTheLog() throws IOException {
        Random random = new Random(1);
        log = Files.writeString(
                folder.resolve("log.csv"),
                "age,plan,action,reward,propensity\n"
                        + IntStream.range(0, 3_000)
                                .mapToObj(i -> {
                                    int age = random.nextInt(20, 60);
                                    boolean mailed = random.nextBoolean();
                                    return age + "," + (i % 2 == 0 ? "007" : "=gold") + ","
                                            + (mailed ? "mail," : "none,")
                                            + (random.nextDouble() < (mailed ? age < 40 ? 0.9 : 0.2 : 0.4) ? 1 : 0)
                                            + ",0.5\n";
                                })
                                .collect(Collectors.joining()));
    }

    private String in(String name) {
        return folder.resolve(name).toString();
    }

    @Test
    void compareGivesItsKeys() throws IOException {
        JsonNode json = Run.of(
                        "compare --target always:mail --baseline always:none --by age --reward-range 0:1 --format json",
                        log)
                .json();

        assertThat(json.get("verdict").asText()).isEqualTo("better");
        assertThat(json.get("guarantee").asText()).isEqualTo("finite-sample");
        assertThat(0.15)
                .isBetween(
                        json.at("/gain/lower").asDouble(),
                        json.at("/gain/upper").asDouble());
        assertThat(0.375)
                .isBetween(
                        json.at("/relativeGain/lower").asDouble(),
                        json.at("/relativeGain/upper").asDouble());
        assertThat(json.get("segments").findValuesAsText("verdict"))
                .containsExactly("better", "better", "worse", "worse");
    }

    @Test
    void aTreeIsCertifiedOnOtherRowsAndThenScoresNewOnesInTheirOrder() throws IOException {
        Run learned = Run.of(
                "learn --learner tree:1 --features age,plan --baseline always:mail --format json --to "
                        + in("tree.vouch"),
                log);
        Path visitors = Files.writeString(folder.resolve("new.csv"), "id,plan,age\n0012,=gold,55\n0003,007,21\n");
        Run scored = Run.of("score --target " + in("tree.vouch") + " --to " + in("scored.csv"), visitors);
        Run again = Run.of("certify --baseline always:mail --format json --target " + in("tree.vouch"), log);

        assertThat(learned.exit()).isZero();
        assertThat(learned.json().get("verdict").asText()).isEqualTo("certified");
        assertThat(learned.json().at("/certification/diagnostics/episodes").asInt())
                .isEqualTo(1_500);
        assertThat(scored.exit()).as(scored.err()).isZero();
        assertThat(Files.readAllLines(folder.resolve("scored.csv")))
                .containsExactly("id,plan,age,action,propensity", "0012,'=gold,55,none,1", "0003,007,21,mail,1");
        assertThat(again.exit()).isNotZero();
        assertThat(Run.of("learn --features plan --baseline always:mail", log).exit())
                .isEqualTo(3);
    }

    @Test
    void aFeatureThatIsEmptyInEveryRowIsNamed() throws IOException {
        Run.of("learn --learner tree:1 --features age --to " + in("tree.vouch"), log);
        String command = "score --target " + in("tree.vouch") + " --to " + in("scored.csv");

        assertThat(Run.of(command, Files.writeString(folder.resolve("none.csv"), "id,age\n1,\n2,\n"))
                        .err())
                .contains("Warning: The feature \"age\" is empty in every row");
        assertThat(Run.of(command, Files.writeString(folder.resolve("some.csv"), "id,age\n1,\n2,30\n"))
                        .err())
                .doesNotContain("empty in every row");
    }

    @Test
    void exploringGivesThePropensitiesThatItDrawsWith() throws IOException {
        Run.of("score --target always:mail --actions mail,none --explore 0.2 --to " + in("scored.csv"), log);
        Map<String, Long> drawn = Files.readAllLines(folder.resolve("scored.csv")).stream()
                .skip(1)
                .collect(Collectors.groupingBy(line -> line.split(",", 6)[5], Collectors.counting()));

        assertThat(drawn).containsOnlyKeys("mail,0.9", "none,0.1");
        assertThat(drawn.get("none,0.1")).isBetween(250L, 350L);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "years,plan|30,007; \"age\"",
                "age,plan|30,007|old,007; row 3",
                "id,age|1,30|2,41|3,52|Total,123; a row of totals"
            })
    void badRowsAreNamedAndNothingIsWritten(String rows, String named) throws IOException {
        Run.of("learn --learner tree:1 --features age --to " + in("tree.vouch"), log);
        Run scored = Run.of(
                "score --target " + in("tree.vouch") + " --to " + in("scored.csv"),
                Files.writeString(folder.resolve("new.csv"), rows.replace('|', '\n')));

        assertThat(scored.exit()).isEqualTo(2);
        assertThat(scored.err()).contains(named);
        assertThat(folder.resolve("scored.csv")).doesNotExist();
    }

    @Test
    void neitherAPolicyNorScoresReplaceALog() throws IOException {
        Run.of("convert --to " + in("log.vouch"), log);
        Path other = Files.copy(log, folder.resolve("other.csv"));

        assertThat(Run.of("learn --features age --to " + in("log.vouch"), other).err())
                .contains("is not replaced");
        assertThat(Run.of("score --target uniform --actions mail,none --to " + log, other)
                        .exit())
                .isEqualTo(2);
        assertThat(log).hasSameTextualContentAs(other);
    }

    @Test
    void anOptionalModuleThatIsMissingSaysHowToAddIt() {
        assertThat(Run.of("learn --features age --to " + in("tree.onnx"), log).err())
                .contains("./vouch add onnx");
        assertThat(Run.of("summary --query SELECT", "jdbc:postgresql:none").err())
                .contains("./vouch add sql");
    }

    @Test
    void theEstimatorsBeyondOneActionRunByName() throws IOException {
        Path golden = Path.of(System.getProperty("vouch.root"), "toolkit/estimators/src/test/resources/golden");
        Path items = Files.writeString(folder.resolve("items.csv"), "action,category\n0,a\n1,b\n2,c\n3,a\n4,b\n5,c\n");
        Map<String, String> options = Map.of(
                "slates",
                " --target plackett-luce:score --model linear",
                "slots",
                "",
                "visits",
                "",
                "items",
                " --items " + items,
                "doses",
                " --continuous action");

        for (String line : Files.readAllLines(golden.resolve("structured-expected.csv")).stream()
                .skip(1)
                .filter(row -> !row.matches(".*(-dr|drl).*"))
                .toList()) {
            String[] cells = line.split(",", -1);
            Run run = Run.of(
                    "evaluate --bound t --format json --estimators " + cells[1] + options.get(cells[0]),
                    golden.resolve(cells[0] + ".csv"));

            assertThat(run.json().at("/estimates/0/value").asDouble())
                    .as(line + run.err())
                    .isCloseTo(Double.parseDouble(cells[3]), within(1e-12));
        }
    }
}
