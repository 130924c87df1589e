package vouch.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import vouch.bounds.Bounds;
import vouch.core.NoEvidenceException;
import vouch.core.Range;
import vouch.environments.Environments;
import vouch.environments.SyntheticBandit;
import vouch.estimators.Estimators;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.log.Recorder;
import vouch.log.State;
import vouch.log.StateSpace;
import vouch.method.Estimator;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.Policies;
import vouch.policy.Policy;

class RankingTest {
    private static final SyntheticBandit BANDIT = Environments.syntheticBandit();
    private static final Log LOG = BANDIT.rollouts(Policies.uniform(), 4_000, 1);
    private static final List<Policy> GRADED =
            DoubleStream.of(2, -6, 12, -2).mapToObj(BANDIT::softmaxPolicy).toList();

    /** Scores the candidates named a, b, c and so on with these numbers, and notes whom it was asked about. */
    private static Estimator scoring(Set<String> asked, double... scores) {
        return problem -> {
            asked.add(problem.policy().name());
            return PointEstimate.of(scores[problem.policy().name().charAt(0) - 'a']);
        };
    }

    private static Estimator scoring(double... scores) {
        return scoring(ConcurrentHashMap.newKeySet(), scores);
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

    private static List<String> names(Ranking ranking) {
        return ranking.candidates().stream().map(Candidate::name).toList();
    }

    @Test
    void recoversTheTrueOrderOfWellSeparatedPolicies() {
        Ranking ranking = Ranking.of(LOG, GRADED, Selectors.highest(Estimators.wis()), Settings.defaults());

        assertThat(names(ranking)).containsExactly("softmax 12", "softmax 2", "softmax -2", "softmax -6");
        assertThat(ranking.regret(BANDIT::value, 1)).isZero();
        assertThat(ranking.rankCorrelation(BANDIT::value)).isCloseTo(1, within(1e-12));
    }

    @Test
    void regretAndCorrelationMatchAHandCalculation() {
        Ranking ranking = rank(4, Selectors.highest(scoring(4, 3, 2, 1)));
        ToDoubleFunction<Policy> truth =
                policy -> Map.of("a", 5.0, "b", 7.0, "c", 9.0, "d", 1.0).get(policy.name());

        assertThat(IntStream.rangeClosed(1, 4).mapToObj(top -> ranking.regret(truth, top)))
                .containsExactly(4.0, 2.0, 0.0, 0.0);
        // The ranks differ by 2, 0, 2 and 0, so 1 - 6 * 8 / (4 * 15).
        assertThat(ranking.rankCorrelation(truth)).isCloseTo(0.2, within(1e-12));
        assertThatThrownBy(() -> ranking.rankCorrelation(policy -> 1)).isInstanceOf(NoEvidenceException.class);
    }

    @Test
    void aLowerBoundPrefersTheCandidateThatTheLogCovers() {
        String rows = "|rare,1,0.01".repeat(3) + "|usual,1,0.99".repeat(200) + "|usual,0,0.99".repeat(97);
        Log log = LogReader.of(
                        "log.csv",
                        ("action,reward,propensity" + rows).replace('|', '\n').getBytes(StandardCharsets.UTF_8))
                .load();
        List<Policy> both = List.of(Policies.always("rare"), Policies.always("usual"));
        Settings settings = Settings.defaults().rewards(new Range(0, 1));

        assertThat(names(Ranking.of(log, both, Selectors.highest(Estimators.is()), settings)))
                .startsWith("always rare");
        assertThat(names(Ranking.of(log, both, Selectors.lowerBound(Estimators.is(), Bounds.betting()), settings)))
                .startsWith("always usual");
    }

    @Test
    void twoStagesScoreOnlyTheShortlistAndReduceToEitherStage() {
        Set<String> asked = ConcurrentHashMap.newKeySet();
        Estimator first = scoring(5, 4, 3, 2, 1);
        double[] second = {-9, -8, 0, 7, 1};

        assertThat(names(rank(5, Selectors.twoStage(first, scoring(asked, second)))))
                .containsExactly("b", "a", "c", "d", "e");
        assertThat(asked).containsExactlyInAnyOrder("a", "b");
        assertThat(names(rank(5, Selectors.twoStage(first, scoring(second)).keeping(1))))
                .containsExactly("a", "b", "c", "d", "e");
        assertThat(names(rank(5, Selectors.twoStage(first, scoring(second)).keeping(5))))
                .containsExactly("d", "e", "c", "b", "a");
    }

    @Test
    void tiesShareARankAndCandidatesWithoutAScoreComeLast() {
        Ranking ranking = rank(4, Selectors.highest(scoring(Double.NaN, -1, -3, -1)));

        assertThat(names(ranking)).containsExactly("b", "d", "c", "a");
        assertThat(ranking.candidates()).extracting(Candidate::rank).containsExactly(1, 1, 3, 4);
        assertThat(ranking.candidates().get(3).score().warnings()).isNotEmpty();
        assertThat(rank(1, Selectors.highest(scoring(Double.NaN))).best()).isEmpty();
    }

    @Test
    void aFinalistThatFailsTheSecondStageStaysAheadOfThoseCut() {
        assertThat(names(rank(3, Selectors.twoStage(scoring(3, 2, 1), scoring(Double.NaN, -5, 9)))))
                .containsExactly("b", "a", "c");
    }

    @Test
    void namesAreMadeDistinctAndMisuseIsExplained() {
        Selector wis = Selectors.highest(Estimators.wis());

        assertThat(names(Ranking.of(LOG, List.of(Policies.uniform(), Policies.uniform()), wis, Settings.defaults())))
                .containsExactly("uniform #1", "uniform #2");
        assertThatThrownBy(() -> rank(0, wis)).hasMessageContaining("no candidates");
        assertThatThrownBy(() -> rank(2, candidates -> List.of(Score.of(1))))
                .hasMessageContaining("1 score for 2 candidates");
    }

    @Test
    void aRandomChoiceIsJudgedByCountingItsCases() {
        Ranking many = Ranking.of(
                LOG,
                Collections.nCopies(96, Policies.uniform()),
                problems -> Collections.nCopies(96, Score.of(0)),
                Settings.defaults());
        assertThat(many.chanceAtRandom(24, 1)).isCloseTo(0.25, within(1e-12));
        assertThat(many.chanceAtRandom(24, 5)).isCloseTo(0.771096, within(1e-6));
        assertThat(many.chanceAtRandom(95, 2)).isEqualTo(1);

        // The six pairs of 0, 1, 3 and 7 have the greatest values 1, 3, 3, 7, 7 and 7.
        Ranking four = rank(4, Selectors.highest(scoring(1, 2, 3, 4)));
        ToDoubleFunction<Policy> truth =
                policy -> new double[] {3, 0, 7, 1}[policy.name().charAt(0) - 'a'];
        assertThat(four.regretAtRandom(truth, 1)).isCloseTo(7 - 11.0 / 4, within(1e-12));
        assertThat(four.regretAtRandom(truth, 2)).isCloseTo(7 - 28.0 / 6, within(1e-12));
        assertThat(four.regretAtRandom(truth, 9)).isZero();
    }

    @Test
    void importanceSamplingFindsALocksKeyInOneEpisodeOfAll() {
        StateSpace states = StateSpace.vector();
        ActionSpace actions = ActionSpace.discrete(3);
        Recorder recorder = new Recorder("lock", states, actions, OptionalInt.of(4), 1);
        for (int code = 0; code < 81; code++) {
            for (int step = 0, rest = code; step < 4; step++, rest /= 3) {
                recorder.step(
                        State.of(states, actions, 0),
                        Action.discrete(rest % 3),
                        code == 80 && step == 3 ? 1 : 0,
                        1.0 / 3);
            }
            recorder.terminate();
        }
        Log all = recorder.build();
        ToDoubleFunction<Log> value = log -> Problem.of(log, Policies.always("2"), Settings.defaults())
                .estimate(Estimators.is())
                .value();
        assertThat(value.applyAsDouble(all.select(80))).isCloseTo(81, within(1e-9));
        assertThat(value.applyAsDouble(all)).isCloseTo(1, within(1e-12));
        assertThatThrownBy(() ->
                        value.applyAsDouble(all.select(IntStream.range(0, 80).toArray())))
                .hasMessageContaining("Every weight is");
    }
}
