package vouch.learning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tech.tablesaw.api.Table;
import vouch.estimators.Models;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Lesson;
import vouch.policy.Policy;

/** Each log's ready model is exact on the logged action, so its columns q are the scores. */
class PolicyTreeTest {
    private static final int ROWS = 24;

    private static Log csv(String text, String... features) {
        return LogReader.of("log.csv", text.getBytes(StandardCharsets.UTF_8))
                .features(features)
                .load();
    }

    private static Log random(long seed) {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder("x,y,kind,action,reward,propensity,q_0,q_1,q_2\n");
        for (int row = 0; row < ROWS; row++) {
            int[] scores = random.ints(3, -9, 10).toArray();
            text.append(random.nextInt(6) + "," + (random.nextInt(5) == 0 ? "" : random.nextInt(4) / 3.0) + ","
                    + List.of("a", "b", "c", "").get(random.nextInt(4)) + "," + row % 3 + "," + scores[row % 3]
                    + ",0.3333333333333333," + scores[0] + "," + scores[1] + "," + scores[2] + "\n");
        }
        return csv(text.toString(), "x", "y", "kind");
    }

    private static TreePolicy learned(Log log, PolicyTree tree) {
        return (TreePolicy)
                tree.model(Models.valueColumns("q")).learn(Lesson.of(log)).policy();
    }

    private static int action(Policy policy, Log log, int row) {
        return policy.at(log.state(row)).certainAction().orElseThrow();
    }

    private static double total(Policy policy, Log log) {
        return IntStream.range(0, log.steps())
                .mapToDouble(row -> log.column("q_" + action(policy, log, row)).number(row))
                .sum();
    }

    /** Every question that a tree may ask, as the set of rows that answer yes. */
    private static int[] questions(Log log) {
        List<IntPredicate> all = new ArrayList<>();
        for (String name : List.of("x", "y")) {
            Column column = log.column(name);
            for (double limit : DoubleStream.concat(
                            DoubleStream.of(-1), IntStream.range(0, ROWS).mapToDouble(column::number))
                    .toArray()) {
                all.add(row -> column.number(row) <= limit);
                all.add(row -> !(column.number(row) > limit));
            }
        }
        IntStream.range(0, 16)
                .forEach(bits -> all.add(row -> (bits
                                        >> List.of("a", "b", "c", "")
                                                .indexOf(log.column("kind").text(row))
                                & 1)
                        == 1));
        return all.stream()
                .mapToInt(test -> IntStream.range(0, ROWS)
                        .filter(test)
                        .map(row -> 1 << row)
                        .sum())
                .distinct()
                .toArray();
    }

    /** For each number of treated rows, the best total of any tree on these rows. */
    private static double[] bruteForce(Log log, int[] questions, int rows, int depth) {
        double[] best = new double[ROWS + 1];
        Arrays.fill(best, Double.NEGATIVE_INFINITY);
        for (int action = 0; action < 3; action++) {
            Column scores = log.column("q_" + action);
            int treated = action == 0 ? 0 : Integer.bitCount(rows);
            best[treated] = Math.max(
                    best[treated],
                    IntStream.range(0, ROWS)
                            .filter(row -> (rows >> row & 1) == 1)
                            .mapToDouble(scores::number)
                            .sum());
        }
        for (int question : depth == 0 ? new int[0] : questions) {
            double[] yes = bruteForce(log, questions, rows & question, depth - 1);
            double[] no = bruteForce(log, questions, rows & ~question, depth - 1);
            for (int i = 0; i <= ROWS; i++) {
                for (int j = 0; i + j <= ROWS; j++) {
                    best[i + j] = Math.max(best[i + j], yes[i] + no[j]);
                }
            }
        }
        return best;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2})
    void equalsBruteForceWithCategoriesMissingValuesAndAnyBudget(int depth) {
        for (int seed = 0; seed < 12; seed++) {
            Log log = random(seed);
            double[] best = bruteForce(log, questions(log), (1 << ROWS) - 1, depth);

            assertThat(total(learned(log, Learners.policyTree(depth)), log))
                    .isEqualTo(DoubleStream.of(best).max().orElseThrow());
            for (int budget : new int[] {0, 3, 7, 12}) {
                TreePolicy tree = learned(log, Learners.policyTree(depth).budget((double) budget / ROWS, "0"));

                assertThat(total(tree, log))
                        .isEqualTo(DoubleStream.of(best).limit(budget + 1).max().orElseThrow());
                assertThat(IntStream.range(0, ROWS)
                                .filter(row -> action(tree, log, row) > 0)
                                .count())
                        .isLessThanOrEqualTo(budget);
            }
        }
    }

    @Test
    void aDeeperTreeEarnsNoLessAndKeepsItsBudget() {
        for (int seed = 0; seed < 12; seed++) {
            Log log = random(seed);
            TreePolicy deep = learned(log, Learners.policyTree(3).budget(0.25, "0"));

            assertThat(total(deep, log))
                    .isGreaterThanOrEqualTo(
                            total(learned(log, Learners.policyTree(2).budget(0.25, "0")), log));
            assertThat(IntStream.range(0, ROWS)
                            .filter(row -> action(deep, log, row) > 0)
                            .count())
                    .isLessThanOrEqualTo(6);
        }
    }

    /** EconML 0.17.1 is greedy, and on these scores that finds the best tree. */
    @Test
    void earnsWhatEconMlsTreeEarns() throws IOException {
        List<String> lines = Files.readAllLines(Path.of("src/test/resources/econml/scores.csv"));
        Log log = csv(
                lines.get(0) + ",action,reward,propensity\n"
                        + IntStream.range(1, lines.size())
                                .mapToObj(i -> lines.get(i) + "," + i % 2 + ","
                                        + lines.get(i).split(",", -1)[3 + i % 2] + ",0.5\n")
                                .collect(Collectors.joining()),
                "x",
                "y",
                "z");
        Table peer = Table.read().csv("src/test/resources/econml/totals.csv");
        TreePolicy two = learned(log, Learners.policyTree(2));

        assertThat(total(learned(log, Learners.policyTree(1)), log))
                .isCloseTo(peer.numberColumn("total").getDouble(0), within(1e-4));
        assertThat(total(two, log)).isCloseTo(peer.numberColumn("total").getDouble(1), within(1e-4));
        assertThat(two.toString()).contains("x <= 4", "y <= 4");
    }

    @Test
    void costsDecideWhomTreatingPaysAndAnUnseenCategoryIsNamed() {
        String header = "plan,action,reward,propensity\n";
        Log log =
                csv(header + "gold,mail,3,0.5\ngold,none,0,0.5\nfree,mail,1,0.5\nfree,none,0,0.5\n".repeat(20), "plan");
        Policy charged = Learners.policyTree(1)
                .learn(Lesson.of(log.netOf(Map.of("mail", 2.0))))
                .policy();

        assertThat(Learners.policyTree(1).learn(Lesson.of(log)).policy()).hasToString("always: mail");
        assertThat(List.of(0, 2))
                .map(row -> log.actions().names().get(action(charged, log, row)))
                .containsExactly("mail", "none");
        assertThatThrownBy(() -> charged.at(csv(header + "gold,mail,1,0.5\nGOLD+,none,1,0.5", "plan")
                        .state(1)))
                .hasMessageContainingAll("row 3", "\"plan\"", "\"GOLD+\"");
    }
}
