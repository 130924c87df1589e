package vouch.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import vouch.bounds.Bounds;
import vouch.core.Range;
import vouch.environments.Environments;
import vouch.environments.GuardrailWorld;
import vouch.estimators.Estimators;
import vouch.estimators.Models;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Estimate;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.policy.Policies;
import vouch.policy.Policy;

class GuardrailsTest {
    private static final GuardrailWorld WORLD = Environments.guardrailWorld();
    private static final List<Guardrail> RAILS = List.of(Improvers.mayFall("y1", 0), Improvers.mayFall("y2", 0.1));
    private static final Settings DECLARED =
            Settings.defaults().delta(0.1).rewards(new Range(0, 1)).maxWeight(2);
    private static final ValueModel LINEAR = Models.fittedQ(Models.linear(0));

    private static GuardedTask task(int rows, List<Policy> candidates, List<Guardrail> rails, Settings settings) {
        return new GuardedTask(
                Problem.of(WORLD.rollouts(Policies.uniform(), rows, settings.seed()), WORLD.baseline(), settings),
                candidates,
                rails,
                LINEAR);
    }

    @Test
    void theCorrectedLevelTheSizeAndTheSensitivityHaveTheirValues() {
        GuardedMethod snpl = Improvers.snpl();
        double level = snpl.correctedLevel(0.1);

        assertThat(level).isCloseTo(0.0810878, within(1e-7));
        assertThat(snpl.stability(1e-7).correctedLevel(0.1)).isCloseTo(0.1, within(1e-6));
        assertThat(IntStream.of(500, 1_000, 2_500, 2_949, 1).map(size -> snpl.keptOf(size, 2, 0.1)))
                .containsExactly(5, 6, 10, 10, 1);
        assertThat(NoisyScan.sensitivity(true, 1_000, 4, 10, 2, level)).isCloseTo(0.0343434, within(1e-7));
        assertThat(NoisyScan.sensitivity(false, 1_000, 4, 10, 2, level)).isCloseTo(0.0679063, within(1e-7));
        assertThat(task(1_000, WORLD.candidates(4), RAILS, DECLARED)
                        .decide(snpl.keeping(10))
                        .noiseScale()
                        .orElseThrow())
                .isCloseTo(429.5, within(0.1));
    }

    @Test
    void theFiniteBoundFollowsItsFormulaForAFloorAndACeiling() {
        // The candidate's terms are 2, 0, 0, 2 times the outcome, and the baseline's 0, 2, 2, 0.
        Log log = LogReader.of(Map.of(
                        "action", new int[] {1, 0, 0, 1}, "y", new double[] {1, 0.5, 0, 0}, "cost", new double[] {
                            0, 10, 5, 5
                        }))
                .outcomes("y", "cost")
                .load()
                .withKnownPropensities(row -> 0.5);
        GuardedTask task = new GuardedTask(
                Problem.of(log, Policies.always("0"), DECLARED),
                List.of(Policies.always("1")),
                List.of(
                        Improvers.mayFall("y", 0.5),
                        Improvers.mayRise("cost", 1).upTo(10)),
                LINEAR);
        GuardedDecision.Tested found =
                task.decide(Improvers.bonferroni().finiteSample()).tested().get(0);
        double lambda = Math.log(2 * 2 / 0.1);

        // The slacks are 2, -0.5, 0, 0 and 0, 40, 20, -10.
        assertThat(found.gain()).isEqualTo(0.25);
        assertThat(found.lowerBounds().get(0))
                .isCloseTo(
                        0.375 - Math.sqrt((4.25 / 4 - 0.375 * 0.375) * lambda / 2) - 3 * 3 * lambda / 4, within(1e-12));
        assertThat(found.lowerBounds().get(1))
                .isCloseTo(
                        12.5 - Math.sqrt((2_100 / 4.0 - 12.5 * 12.5) * lambda / 2) - 3 * 60 * lambda / 4,
                        within(1e-12));
    }

    @Test
    void onePolicyWithOneGuardrailGetsTheNormalTestOfTheDoublyRobustGain() {
        Policy candidate = WORLD.candidates(5).get(1);
        GuardedDecision.Tested found = task(5_000, List.of(candidate), RAILS.subList(0, 1), DECLARED)
                .decide(Improvers.randomSubset())
                .tested()
                .get(0);
        Estimate paired = Problem.of(WORLD.rollouts(Policies.uniform(), 5_000, 1), candidate, DECLARED)
                .improvementOver(WORLD.baseline(), Estimators.doublyRobust(LINEAR), Bounds.studentT());

        assertThat(found.gain()).isCloseTo(paired.value(), within(1e-12));
        assertThat(found.lowerBounds().get(0)).isCloseTo(paired.lower().orElseThrow(), within(1e-5));
    }

    @Test
    void theBandOfRepeatedAndIndependentColumnsHasItsClosedForm() {
        SplittableRandom random = new SplittableRandom(1);
        List<double[]> ten =
                Stream.generate(() -> random.doubles(5_000).toArray()).limit(10).toList();

        assertThat(SupT.criticalValue(ten, 0.05, 1)).isCloseTo(2.5679, within(0.04));
        assertThat(SupT.criticalValue(List.of(ten.get(0), ten.get(0), new double[5_000], ten.get(0)), 0.05, 1))
                .isCloseTo(1.6449, within(0.05));
        assertThat(SupT.criticalValue(List.of(ten.get(0), ten.get(0), ten.get(1), ten.get(1)), 0.05, 1))
                .isCloseTo(1.9545, within(0.05));
    }

    @Test
    void withoutNoiseTheScanKeepsTheFirstThatPassAndWithHugeNoiseItTossesACoin() {
        List<Policy> candidates = WORLD.candidates(10);
        JointBounds bounds =
                task(8_000, candidates, RAILS, DECLARED).bounds(Improvers.snpl().finiteSample(), 0, false);
        int[] order = IntStream.range(0, 40).map(i -> 39 - i).toArray();

        assertThat(NoisyScan.keep(bounds, order, 3, 0.1, 0, new SplittableRandom(1)))
                .hasSize(3)
                .isEqualTo(IntStream.of(order)
                        .filter(i -> bounds.weakest(i, Math.log(2 * 3 * 2 / 0.1)) > 0)
                        .limit(3)
                        .boxed()
                        .toList());
        SplittableRandom random = new SplittableRandom(1);
        assertThat(IntStream.range(0, 2_000)
                        .filter(i -> NoisyScan.keep(bounds, order, 1, 0.1, 1e6, random)
                                .equals(List.of(order[0])))
                        .count())
                .isBetween(930L, 1_070L);
    }

    static Stream<GuardedMethod> methods() {
        return Stream.of(
                        Improvers.snpl().keeping(10),
                        Improvers.randomSubset().keeping(10),
                        Improvers.dataSplitting(0.25),
                        Improvers.bonferroni())
                .flatMap(method -> Stream.of(method, method.finiteSample()));
    }

    @ParameterizedTest
    @MethodSource("methods")
    void everyMethodAdoptsASafePolicyAndPassesOverBetterOnesThatBreakAGuardrail(GuardedMethod method) {
        GuardrailWorld world = Environments.messaging();
        Problem problem = Problem.of(world.rollouts(Policies.uniform(), 40_000, 1), world.baseline(), DECLARED);
        // These cost 0.24, 0.27, 0.34 and 0.4, against a limit of 0.3. The dearer ones retain more.
        double[] cutoffs = {0.8, 0.65, 0.3, 0};
        List<Policy> candidates = IntStream.range(0, 100)
                .mapToObj(i -> Policies.choosing(state -> state.feature(0) > cutoffs[i % 4] ? 0 : 1))
                .toList();
        GuardedDecision decision = new GuardedTask(
                        problem,
                        candidates,
                        List.of(Improvers.mayFall("retention", 0), Improvers.mayRise("cost", 0.5)),
                        LINEAR)
                .decide(method);

        assertThat(decision.adopted().orElseThrow() % 4)
                .isBetween(method.name().matches("(data|bonferroni).*") ? 1 : 0, 1);
        assertThat(decision.guarantee()).isEqualTo(method.guarantee());
    }

    @Test
    void badInputIsExplainedAndTooLittleEvidenceKeepsTheBaseline() {
        List<Policy> some = WORLD.candidates(3);

        assertThatThrownBy(() -> task(50, List.of(), RAILS, DECLARED)).hasMessageContaining("no candidate");
        assertThatThrownBy(() -> task(50, some, List.of(Improvers.mayRise("price", 0)), DECLARED))
                .hasMessageContaining("The outcomes are y1, y2");
        assertThatThrownBy(
                        () -> task(50, some, List.of(Improvers.mayRise("y2", 0).upTo(0.5)), DECLARED))
                .hasMessageContaining("column \"y2\": found 1");
        assertThatThrownBy(() -> task(50, some, RAILS, DECLARED.maxWeight(1.5)))
                .hasMessageContaining("one over the propensity is 2");
        assertThatThrownBy(() -> task(50, some, RAILS, Settings.defaults())
                        .decide(Improvers.snpl().finiteSample()))
                .hasMessageContainingAll("upTo", "maxWeight");
        assertThatThrownBy(() -> task(1, some, RAILS, DECLARED).decide(Improvers.dataSplitting(0.5)))
                .hasMessageContaining("too few to split");
        assertThatThrownBy(() -> Improvers.bonferroni().keeping(3)).hasMessageContaining("no setting keeping");
        assertThat(task(20, some, RAILS, DECLARED)
                        .decide(Improvers.snpl().finiteSample())
                        .policy())
                .isSameAs(WORLD.baseline());
    }
}
