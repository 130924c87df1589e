package vouch.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import vouch.bounds.Bounds;
import vouch.core.Guarantee;
import vouch.core.InvalidLogException;
import vouch.environments.RankingWorld;
import vouch.estimators.EstimatorNames;
import vouch.estimators.Models;
import vouch.estimators.Slates;
import vouch.log.LargeLog;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Estimator;
import vouch.method.Gain;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.policy.RankingPolicies;

class SlatesTest {
    private static final double[] UNEVEN = {1, 1, 2, 2};
    private static final double[] EVEN = {1, 1, 1, 1};
    private static final double[] TARGET = {5, 1, 3, 0.5};
    private static final Map<String, ToDoubleBiFunction<int[], Integer>> CLICKS = Map.of(
            "independent", (slate, k) -> appeal(slate[k]) / (k + 1 + slate[k] * k),
            "cascade",
                    (slate, k) -> appeal(slate[k])
                            * IntStream.range(0, k)
                                    .mapToDouble(j -> 1 - appeal(slate[j]))
                                    .reduce(1, (a, b) -> a * b),
            "competing",
                    (slate, k) -> appeal(slate[k])
                            / (k + 1)
                            / IntStream.of(slate)
                                    .mapToDouble(SlatesTest::appeal)
                                    .sum());
    private static final List<int[]> ALL = IntStream.range(0, 64)
            .mapToObj(code -> new int[] {code & 3, code >> 2 & 3, code >> 4})
            .filter(slate -> IntStream.of(slate).distinct().count() == 3)
            .toList();

    private static double appeal(int item) {
        return 0.8 - 0.2 * item;
    }

    private static double conditional(double[] weights, int[] slate, int k) {
        return weights[slate[k]]
                / (DoubleStream.of(weights).sum()
                        - IntStream.range(0, k)
                                .mapToDouble(j -> weights[slate[j]])
                                .sum());
    }

    private static double probability(double[] weights, int[] slate) {
        return conditional(weights, slate, 0) * conditional(weights, slate, 1) * conditional(weights, slate, 2);
    }

    private static Policy policy(double[] weights) {
        return RankingPolicies.plackettLuce(
                state -> DoubleStream.of(weights).map(Math::log).toArray());
    }

    /** Every slate in proportion to its probability, with its expected clicks. */
    private static LogReader population(double[] logging, String clicks) {
        Rows rows = new Rows("slate,position,action,reward,propensity", 0);
        int id = 0;
        for (int[] slate : ALL) {
            for (long copy = Math.round(360 * probability(logging, slate)); copy > 0; copy--, id++) {
                for (int k = 0; k < 3; k++) {
                    rows.add(
                            id,
                            k + 1,
                            slate[k],
                            CLICKS.get(clicks).applyAsDouble(slate, k),
                            conditional(logging, slate, k));
                }
            }
        }
        assertThat(id).isEqualTo(360);
        return rows.reader();
    }

    private static double truth(double[] weights, String clicks) {
        return ALL.stream()
                .mapToDouble(slate -> probability(weights, slate)
                        * IntStream.range(0, 3)
                                .mapToDouble(k -> CLICKS.get(clicks).applyAsDouble(slate, k))
                                .sum())
                .sum();
    }

    @ParameterizedTest
    @CsvSource({"independent,8", "cascade,5", "competing,2"})
    void eachEqualsEnumerationJustWhereItsAssumptionHolds(String clicks, int suited) {
        for (double[] logging : List.of(EVEN, UNEVEN)) {
            Policy logger = policy(logging);
            Estimator robust = Slates.cascadeDr(Models.givenValues((state, action) -> action.index() - state.step()));
            List<Estimator> estimators = new ArrayList<>(
                    List.of(Slates.slateIs(), Slates.slateWis(), Slates.cascadeIs(), Slates.cascadeWis(), robust));
            estimators.addAll(
                    logging == EVEN
                            ? List.of(Slates.positionIs(), Slates.positionWis(), Slates.pseudoInverse())
                            : List.of(
                                    Slates.positionIs(logger),
                                    Slates.positionWis(logger),
                                    Slates.pseudoInverse(logger)));
            Evaluation result = Vouch.evaluate(population(logging, clicks).load())
                    .policy(policy(TARGET))
                    .with(estimators)
                    .bound(Bounds.studentT())
                    .run();

            for (int i = 0; i < estimators.size(); i++) {
                double error = Math.abs(result.estimates().get(i).value() - truth(TARGET, clicks));
                // A cascade's total depends only on the one item that is left out, which is a sum of effects.
                boolean additive =
                        clicks.equals("cascade") && estimators.get(i).name().equals("pseudo-inverse");
                assertThat(error < 1e-9)
                        .as(estimators.get(i).name() + " is off by " + error)
                        .isEqualTo(i < suited || additive);
            }
        }
    }

    @Test
    void topKIsTheSlateOfTheHighestScores() {
        double value = Vouch.evaluate(population(UNEVEN, "cascade").load())
                .policy(RankingPolicies.topK(state -> TARGET))
                .with(Slates.cascadeIs())
                .run()
                .estimates()
                .get(0)
                .value();

        assertThat(value).isCloseTo(1 - 0.2 * 0.6 * 0.4, within(1e-12));
    }

    @ParameterizedTest
    @EnumSource(RankingWorld.Clicks.class)
    void theWorldsValuesAreThoseOfItsRolloutsAndItsOptimumIsBest(RankingWorld.Clicks clicks) {
        RankingWorld world = RankingWorld.ranking(clicks).withSize(5, 2);
        Policy policy = RankingPolicies.plackettLuce(world.appeal(3));
        Log log = world.rollouts(policy, 20_000, 1);

        assertThat(IntStream.range(0, log.steps()).mapToDouble(log::reward).sum() / log.episodes())
                .isCloseTo(world.value(policy), within(0.015));
        assertThat(IntStream.range(0, 50)
                        .mapToDouble(seed -> world.value(RankingPolicies.topK(state ->
                                new Random(4L * seed + state.index()).doubles(5).toArray())))
                        .max()
                        .orElseThrow())
                .isLessThanOrEqualTo(world.value(world.optimalPolicy()) + 1e-12);
    }

    @Test
    void aRefutedAssumptionCostsTheGuaranteeAndASoundOneIsStated() {
        RankingWorld world = RankingWorld.ranking(RankingWorld.Clicks.CASCADE).withSize(4, 3);
        Policy policy = RankingPolicies.plackettLuce(world.appeal(8));
        Evaluation result = Vouch.evaluate(world.rollouts(RankingPolicies.plackettLuce(world.appeal(-1)), 30_000, 1))
                .policy(policy)
                .with(Slates.cascadeIs(), Slates.cascadeDr(), Slates.positionWis())
                .bound(Bounds.studentT())
                .run();

        assertThat(result.estimate("cascade-dr").value()).isCloseTo(world.value(policy), within(0.02));
        assertThat(result.estimate("cascade-is").assumptions()).anyMatch(line -> line.contains("not on those below"));
        assertThat(result.estimate("position-wis").guarantee()).isEqualTo(Guarantee.NONE);
        assertThat(result.warnings()).anyMatch(line -> line.contains("refutes") && line.contains("place alone"));
    }

    @Test
    void theyCertifySelectCompareAndJoinExperiments() {
        RankingWorld world =
                RankingWorld.ranking(RankingWorld.Clicks.INDEPENDENT).withSize(5, 2);
        Log log = world.rollouts(Policies.uniform(), 2_000, 1);
        Policy good = RankingPolicies.plackettLuce(world.appeal(6)).named("good");
        Policy bad = RankingPolicies.plackettLuce(world.appeal(-6)).named("bad");
        Certify certify = Vouch.certify(log)
                .with(Slates.positionIs())
                .against(Policies.uniform())
                .rewardsIn(0, 1);
        PolicyComparison comparison = Vouch.compare(log)
                .policy(good)
                .against(bad)
                .with(Slates.pseudoInverse())
                .run();

        assertThat(certify.policy(good).run().isCertified()).isTrue();
        assertThat(certify.policy(good).run().guarantee()).isEqualTo(Guarantee.FINITE_SAMPLE);
        assertThat(certify.policy(bad).run().isCertified()).isFalse();
        assertThat(Vouch.select(log)
                        .among(bad, good)
                        .by(Slates.cascadeWis())
                        .run()
                        .best()
                        .name())
                .isEqualTo("good");
        assertThat(comparison.gain().absolute().ends().contains(world.value(good) - world.value(bad)))
                .isTrue();
        assertThat(comparison.verdict()).isEqualTo(Gain.Verdict.BETTER);
        assertThat(comparison.diagnostics().episodes()).isEqualTo(2_000);
        assertThat(Vouch.experiment(world)
                        .logging(Policies.uniform())
                        .target(good)
                        .compare(Slates.slateIs(), Slates.positionIs())
                        .sampleSizes(100)
                        .trials(3)
                        .run()
                        .toString())
                .contains("position-is");
    }

    @Test
    void theAuditCoversEveryIntervalThatRestsOnAnAssumption() {
        AuditReport report = Vouch.audit().ofEstimators().trials(20).run();

        assertThat(report.cells())
                .extracting(cell -> cell.method().split(" ", -1)[0])
                .containsAll(EstimatorNames.summaries().keySet().stream()
                        .filter(name ->
                                name.matches("(slate|cascade|position|pseudo|kernel)-.*|.*-mis|w?mips.*|offcem|drl"))
                        .toList());
        assertThat(report.cells())
                .filteredOn(cell -> cell.method().endsWith("betting"))
                .allMatch(cell -> cell.guarantee() == Guarantee.FINITE_SAMPLE
                        && cell.errors().count() == 0);
    }

    @Test
    void aStreamGivesTheSameNumbers() {
        LogReader reader = population(EVEN, "cascade").partSize(600);
        List<Estimator> estimators = List.of(
                Slates.slateIs(),
                Slates.slateWis(),
                Slates.cascadeIs(),
                Slates.cascadeWis(),
                Slates.positionIs(),
                Slates.positionWis(),
                Slates.pseudoInverse());
        Function<Evaluate, double[]> numbers = question ->
                question.policy(policy(TARGET)).with(estimators).bound(Bounds.studentT()).run().estimates().stream()
                        .flatMapToDouble(estimate -> DoubleStream.of(
                                estimate.value(), estimate.lower().orElseThrow()))
                        .toArray();

        try (LargeLog streamed = reader.stream()) {
            assertThat(numbers.apply(Vouch.evaluate(streamed)))
                    .containsExactly(numbers.apply(Vouch.evaluate(reader.load())), within(1e-10));
        }
    }

    @Test
    void slatesSurviveSavingAndExportInAnyOrderOfRows(@TempDir Path folder) {
        Log log = Rows.csv("slate,position,action,reward,propensity|b,2,x,1,0.5|a,1,x,0,0.25|b,1,y,0,0.25|a,2,z,1,0.5")
                .load();
        log.save(folder.resolve("log.vouch"));
        log.export(folder.resolve("log.csv"));

        assertThat(Stream.of(
                        log,
                        Vouch.read(folder.resolve("log.vouch")).load(),
                        Vouch.read(folder.resolve("log.csv")).load()))
                .allSatisfy(each -> {
                    assertThat(each.isSlates()).isTrue();
                    assertThat(IntStream.range(0, 4).mapToDouble(each::reward).toArray())
                            .containsExactly(0, 1, 0, 1);
                });
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "a,1,x,0,0.3|a,1,y,0,0.5; row 3; position",
                "a,1,x,0,0.3|a,3,y,0,0.5; row 3; position",
                "a,1,x,0,0.3|a,,y,0,0.5; row 3; position",
                "a,1,x,0,0.3|a,2,y,0,0.5|b,2,x,0,0.5; row 4; position",
                "a,1,x,0,0.3|a,2,x,0,0.5|b,1,y,0,0.5; row 3; action"
            })
    void aFaultySlateGetsItsRowAndColumn(String rows, String row, String column) {
        assertThatThrownBy(() -> Rows.csv("slate,position,action,reward,propensity|" + rows)
                        .load())
                .isInstanceOf(InvalidLogException.class)
                .hasMessageContainingAll(row, "\"" + column + "\"");
    }
}
