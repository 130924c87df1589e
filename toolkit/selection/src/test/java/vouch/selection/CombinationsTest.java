package vouch.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import vouch.bounds.Bounds;
import vouch.core.Range;
import vouch.environments.Environments;
import vouch.environments.TabularEnvironment;
import vouch.estimators.Estimators;
import vouch.log.Log;
import vouch.method.Estimator;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.Policies;
import vouch.policy.Policy;

class CombinationsTest {
    private static final TabularEnvironment WORLD =
            Environments.modelWin().withHorizon(4).withDiscount(0.9);
    private static final Log LOG = WORLD.rollouts(Policies.uniform(), 500, 1);

    private static double place(Policy policy) {
        return policy.name().charAt(0) - 'a';
    }

    private static Selector giving(double... scores) {
        return candidates -> candidates.stream()
                .map(problem -> Score.of(scores[(int) place(problem.policy())]))
                .toList();
    }

    private static Ranking rank(int count, Selector selector) {
        return Ranking.of(
                LOG,
                IntStream.range(0, count)
                        .mapToObj(i -> Policies.uniform().named(Character.toString('a' + i)))
                        .toList(),
                selector,
                Settings.defaults());
    }

    @Test
    void averagesOfScoresAndOfRanksDifferWhereOneScoreIsExtreme() {
        Selector[] parts = {giving(100, 2, 1), giving(0, 2, 2), giving(0, 2, Double.NaN)};

        assertThat(rank(3, Selectors.averageScore(parts)).candidates())
                .extracting(Candidate::toString)
                .containsExactly("1. a: 33.33", "2. b: 2", "3. c: none");
        assertThat(rank(3, Selectors.averageRank(parts)).candidates())
                .extracting(Candidate::toString)
                .containsExactly("1. b: -1.5", "2. a: -2", "3. c: -2.5");
    }

    @Test
    void theMeasuresOfARankingHaveTheirKnownValues() {
        ToDoubleFunction<Policy> truth = CombinationsTest::place;
        Ranking reversed = rank(6, giving(5, 4, 3, 2, 1, 0));
        Ranking topSwapped = rank(6, giving(0, 1, 2, 3, 5, 4));

        assertThat(reversed.ndcg(truth)).isCloseTo(0.499908, within(1e-6));
        assertThat(topSwapped.ndcg(truth)).isCloseTo(0.875143, within(1e-6));
        assertThat(rank(6, giving(1, 0, 2, 3, 4, 5)).ndcg(truth)).isCloseTo(0.999352, within(1e-6));
        assertThat(topSwapped.rankCorrelation(truth)).isCloseTo(0.942857, within(1e-6));
        assertThat(topSwapped.kendallCorrelation(truth)).isCloseTo(13 / 15.0, within(1e-12));
        assertThat(List.of(
                        topSwapped.normalisedRegret(truth, 1),
                        topSwapped.normalisedRegret(truth, 2),
                        topSwapped.worstOfTop(truth, 3)))
                .containsExactly(0.2, 0.0, 3.0);
    }

    @Test
    void softeningScoresTheSoftenedPolicy() {
        Score score = Ranking.of(
                        LOG,
                        List.of(Policies.always("1")),
                        Selectors.softened(Estimators.wis(), 0.1),
                        Settings.defaults())
                .candidates()
                .get(0)
                .score();

        assertThat(score.value().orElseThrow())
                .isCloseTo(
                        Problem.of(
                                        LOG,
                                        Policies.withProbabilities(state -> new double[] {0.1, 0.9}),
                                        Settings.defaults())
                                .estimate(Estimators.wis(), Bounds.studentT())
                                .value(),
                        within(1e-12));
    }

    static Stream<Estimator> estimators() {
        return Stream.of(Estimators.is(), Estimators.pdwis(), Estimators.countModel());
    }

    @ParameterizedTest
    @MethodSource("estimators")
    void bisectingASelectorGivesTheValueOfItsEstimator(Estimator estimator) {
        Problem problem = Problem.of(
                LOG,
                Policies.withProbabilities(
                        state -> state.step() == 0 ? new double[] {0.1, 0.9} : new double[] {0.3, 0.7}),
                Settings.defaults());

        assertThat(problem.estimate(Selectors.bySelection(Selectors.highest(estimator), new Range(-2, 2), 0.001))
                        .value())
                .isCloseTo(problem.estimate(estimator, Bounds.studentT()).value(), within(0.001));
    }

    @ParameterizedTest
    @ValueSource(doubles = {-0.1, 0.1})
    void aSelectorThatErrsByTwoThirdsOfTheToleranceKeepsIt(double lean) {
        Selector leaning = candidates -> {
            Log gated = candidates.get(0).log();
            return List.of(Score.of(gated.reward(gated.steps() - 1) / 0.9), Score.of(0.77 + lean));
        };
        Problem problem = Problem.of(LOG, Policies.uniform(), Settings.defaults());

        assertThat(problem.estimate(Selectors.bySelection(leaning, new Range(0, 3), 0.15))
                        .value())
                .isCloseTo(0.77, within(0.15));
        assertThat(problem.estimate(Selectors.bySelection(leaning, new Range(2, 3), 0.15))
                        .warnings())
                .anyMatch(warning -> warning.contains("edge"));
    }
}
