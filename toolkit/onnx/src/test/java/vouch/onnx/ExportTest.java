package vouch.onnx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import vouch.api.Vouch;
import vouch.environments.Environments;
import vouch.learning.DifferentiablePolicy;
import vouch.learning.Learners;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.log.State;
import vouch.method.Learner;
import vouch.neural.Neural;
import vouch.policy.Policies;
import vouch.policy.Policy;

class ExportTest {
    private static final Path PYTHON = Path.of(System.getProperty("vouch.root"), ".vouch/venv/bin/python");

    @TempDir
    static Path folder;

    private record Exported(Policy policy, Log log) {}

    private static final Map<String, Exported> ALL = new LinkedHashMap<>();

    private static Log offers(boolean gaps) {
        Random random = new Random(1);
        String text = "age,past spend,région,action,reward,propensity\n"
                + IntStream.range(0, 300)
                        .mapToObj(i -> {
                            String age = gaps && i % 7 == 0 ? "" : Double.toString(random.nextInt(180, 800) / 10.0);
                            String region = gaps && i % 5 == 0
                                    ? ""
                                    : List.of("north", "süd", "west").get(random.nextInt(3));
                            int best = region.equals("süd") || region.isEmpty()
                                    ? 0
                                    : age.isEmpty() || Double.parseDouble(age) > 45 ? 1 : 2;
                            return age + "," + random.nextInt(100) + "," + region + ","
                                    + List.of("call", "é-mail", "none").get(i % 3) + "," + (i % 3 == best ? 1 : 0)
                                    + ",0.333333\n";
                        })
                        .collect(Collectors.joining());
        return LogReader.of("offers.csv", text.getBytes(StandardCharsets.UTF_8))
                .allFeatures()
                .load();
    }

    private static void learn(String name, Log log, Learner learner) {
        ALL.put(name, new Exported(Vouch.learn(log).with(learner).run().policy(), log));
    }

    @BeforeAll
    static void export() throws IOException {
        Log offers = offers(false);
        Log swings = Environments.pendulum(20).rollouts(Policies.uniform(), 5, 1);
        learn("tree", offers(true), Learners.policyTree(2));
        learn("constant", offers, Learners.policyTree(0));
        learn("bc", offers, Neural.bc().device("jvm").network(Neural.mlp(8)).updates(20));
        learn(
                "cql",
                offers,
                Neural.cql().device("jvm").network(Neural.mlp(8, 8)).updates(20));
        learn("td3", swings, Neural.td3Bc().device("jvm").network(Neural.mlp(8)).updates(20));
        learn("iql", swings, Neural.iql().device("jvm").network(Neural.mlp(8)).updates(20));
        learn("rebrac", swings, Neural.rebrac().device("jvm").updates(2));
        double[][] weights = Stream.generate(() -> new Random(ALL.size())
                        .doubles(offers.states().width(), -0.02, 0.02)
                        .toArray())
                .limit(3)
                .toArray(double[][]::new);
        IntStream.range(0, 3).forEach(action -> weights[action][action + 1] += 0.01 * action);
        ALL.put("linear", new Exported(Policies.epsilonGreedy(Policies.softmaxLinear(weights), 0.1), offers));
        ALL.put("softmax", new Exported(Policies.softmaxLinear(weights), offers));
        ALL.put("gaussian", new Exported(Policies.gaussian(new double[][] {{0.1, 0.2, 0.01}}, 0.5), swings));
        DifferentiablePolicy start = Learners.networkPolicy(offers, 4);
        ALL.put(
                "network",
                new Exported(
                        start.withParameters(new Random(1)
                                .doubles(start.parameters().length, -1, 1)
                                .toArray()),
                        offers));
        for (Map.Entry<String, Exported> each : ALL.entrySet()) {
            Log log = each.getValue().log();
            Vouch.save(each.getValue().policy(), log, folder.resolve(each.getKey() + ".onnx"));
            Files.write(
                    folder.resolve(each.getKey() + ".csv"),
                    Stream.concat(
                                    Stream.of(String.join(",", log.features())),
                                    IntStream.range(0, log.steps())
                                            .mapToObj(row -> log.features().stream()
                                                    .map(name ->
                                                            log.column(name).text(row))
                                                    .collect(Collectors.joining(","))))
                            .toList());
        }
    }

    private static double[] numbers(Policy policy, State state) {
        return state.actions().isDiscrete()
                ? policy.at(state).probabilities()
                : Policies.withoutNoise(policy).at(state).sample(new Random(1)).values();
    }

    @Test
    void eachReadsBackAsTheSamePolicy() {
        ALL.forEach((name, exported) -> {
            Policy back = Vouch.loadPolicy(folder.resolve(name + ".onnx"));
            IntStream.range(0, exported.log().steps())
                    .mapToObj(exported.log()::state)
                    .forEach(state -> assertThat(numbers(back, state))
                            .as(name)
                            .containsExactly(numbers(exported.policy(), state), within(1e-4)));
        });
        assertThat(Vouch.loadPolicy(folder.resolve("tree.onnx"))
                        .wasLearnedFrom(ALL.get("tree").log()))
                .isTrue();
    }

    @Test
    void eachGivesTheSameActionsInPython() throws IOException, InterruptedException {
        Assumptions.assumeTrue(Files.exists(PYTHON.resolveSibling("../requirements-checks.txt"))
                || System.getenv("VOUCH_REQUIRE_DATA") != null);
        Process python = new ProcessBuilder(
                        PYTHON.toString(), "-B", "src/test/resources/run_exported.py", folder.toString())
                .redirectErrorStream(true)
                .start();
        String printed = new String(python.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(python.waitFor()).as(printed).isZero();
        for (Map.Entry<String, Exported> each : ALL.entrySet()) {
            JsonNode outputs = new ObjectMapper()
                    .readTree(folder.resolve(each.getKey() + ".json").toFile());
            Log log = each.getValue().log();
            for (int row = 0; row < log.steps(); row++) {
                double[] own = numbers(each.getValue().policy(), log.state(row));
                JsonNode given = outputs.get(log.actions().isDiscrete() ? "probabilities" : "action")
                        .get(row);

                assertThat(given.valueStream().mapToDouble(JsonNode::asDouble).toArray())
                        .as(each.getKey())
                        .containsExactly(own, within(1e-4));
                if (log.actions().isDiscrete()) {
                    assertThat(own[
                                    log.actions()
                                            .indexOf(outputs.get("action")
                                                    .get(row)
                                                    .asText())])
                            .isCloseTo(DoubleStream.of(own).max().orElseThrow(), within(1e-6));
                }
            }
        }
    }

    @Test
    void whatOnnxCannotHoldLeavesNoFile() {
        Log grid = Environments.gridworld().rollouts(Policies.uniform(), 5, 1);
        Path file = folder.resolve("table.onnx");

        assertThatThrownBy(() ->
                        Vouch.save(Vouch.learn(grid).with(Learners.fqi()).run().policy(), grid, file))
                .hasMessageContaining("Save it as .vouch");
        assertThat(file).doesNotExist();
    }
}
