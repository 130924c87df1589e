package vouch.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;
import vouch.api.Evaluation;
import vouch.api.Vouch;
import vouch.estimators.Estimators;
import vouch.estimators.Models;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** The models come from scikit-learn 1.9.1 and PyTorch 2.13, and the rows hold what those predict themselves. */
class ImportTest {
    private static final Path MODELS = Path.of("src/test/resources/models");
    private static final LogReader ROWS =
            Vouch.read(MODELS.resolve("rows.csv")).candidates("network").loggingUniform();

    private static Policy policy(String name) {
        return Vouch.loadPolicy(MODELS.resolve(name + ".onnx"));
    }

    private static LogReader csv(String text) {
        return LogReader.of("new.csv", text.replace('|', '\n').getBytes(StandardCharsets.UTF_8));
    }

    @ParameterizedTest
    @ValueSource(strings = {"forest", "logistic"})
    void aClassifierTakesTheClassThatItPredicts(String name) {
        Table scored = Vouch.score(ROWS.features("age", "past spend"))
                .policy(policy(name))
                .run()
                .table();

        assertThat(scored.stringColumn("action").asList())
                .isEqualTo(scored.stringColumn(name).asList());
        assertThat(scored.stringColumn("action").unique().size()).isGreaterThan(1);
    }

    @Test
    void aNetworkFindsItsFeaturesAndActionsByItsMetadata() {
        Log log = ROWS.load();
        Policy network = policy("network");

        IntStream.range(0, log.steps())
                .mapToObj(log::state)
                .forEach(state -> assertThat(network.at(state).probabilities())
                        .containsExactly(
                                Policies.fromColumns("network").at(state).probabilities(), within(1e-6)));
    }

    @Test
    void aRegressorServesAsTheRewardModel() {
        Evaluation result = Vouch.evaluate(ROWS.load())
                .policy(policy("forest"))
                .with(
                        Estimators.doublyRobust(Vouch.loadRewardModel(MODELS.resolve("rewards.onnx"))),
                        Estimators.doublyRobust(Models.valueColumns("q")))
                .run();

        assertThat(result.estimates().get(0).value())
                .isCloseTo(result.estimates().get(1).value(), within(1e-6));
    }

    @Test
    void whatDoesNotFitIsNamed(@TempDir Path folder) throws IOException {
        Path text = Files.writeString(folder.resolve("text.onnx"), "no model");

        assertThatThrownBy(() -> Vouch.score(csv("region,age|north,30"))
                        .policy(policy("forest"))
                        .run())
                .hasMessageContaining("past_spend");
        assertThatThrownBy(() -> Vouch.score(csv("region,past spend,age|north,1,30|east,1,30"))
                        .policy(policy("forest"))
                        .run())
                .hasMessageContainingAll("row 3", "\"east\"");
        assertThatThrownBy(() -> Vouch.score(ROWS.features("age"))
                        .policy(policy("logistic"))
                        .run())
                .hasMessageContainingAll("takes 2 values", "gets 1");
        assertThatThrownBy(() ->
                        Vouch.evaluate(ROWS.load()).policy(policy("rewards")).run())
                .hasMessageContainingAll("rewards.onnx", "1 number");
        assertThatThrownBy(() -> Vouch.loadPolicy(text)).hasMessageContainingAll("text.onnx", "cannot be opened");
    }
}
