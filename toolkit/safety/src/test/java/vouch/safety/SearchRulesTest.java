package vouch.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import vouch.bounds.Bounds;
import vouch.bounds.Sample;
import vouch.core.Guarantee;
import vouch.core.Range;
import vouch.core.internal.store.Stored;
import vouch.estimators.Estimators;
import vouch.estimators.Models;
import vouch.log.ActionSpace;
import vouch.log.Grouping;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.log.State;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.internal.ActionScores;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** What a search does around its optimiser, shown with a family whose one policy the test names. */
class SearchRulesTest {
    private static final Policy EVEN = Policies.uniform();
    private static final Settings ONE_THREAD = Settings.defaults().threads(1);

    private final Set<Log> logsSeen = new LinkedHashSet<>();
    private Policy found = EVEN;
    private final PolicyFamily family =
            Improvers.parametricPolicies(parameters -> watched(found), 0).from(EVEN);

    private Policy watched(Policy policy) {
        return state -> {
            state.origin().ifPresent(row -> logsSeen.add(row.log()));
            return policy.at(state);
        };
    }

    /** Actions 0 to 3, taken evenly, pay their own number. */
    private static Log bandit(int rows, long seed) {
        int[] actions = new SplittableRandom(seed).ints(rows, 0, 4).toArray();
        return LogReader.of(Map.of("action", actions, "reward", actions))
                .allFeatures()
                .actions(4)
                .load()
                .withKnownPropensities(row -> 0.25);
    }

    private PolicySearch search(SearchMethod method, Baseline baseline) {
        return new PolicySearch(family, method.evaluations(10), baseline, Estimators.is());
    }

    @Test
    void aLoopAcceptsOnlyWhatPassesAndBeatsItsBest() {
        found = Policies.always("1");
        Daedalus loop = Daedalus.start(search(Improvers.hcpi(), Baseline.of(1.2)), ONE_THREAD, false, bandit(500, 0));
        // In turn: a good policy, one that passes but is worse, a better one, and the best on too few episodes and on
        // enough.
        List<Policy> script = List.of(
                Policies.always("2"),
                Policies.withProbabilities(state -> new double[] {0, 0.3, 0.7, 0}),
                Policies.mixture(Policies.always("3"), EVEN, 0.5),
                Policies.always("3"),
                Policies.always("3"));
        int[] sizes = {500, 500, 500, 2, 500};
        for (int i = 0; i < sizes.length; i++) {
            found = script.get(i);
            loop = loop.add(bandit(sizes[i], i + 1));
        }
        assertThat(loop.rounds().stream().map(round -> round.test().verdict() == Verdict.CERTIFIED))
                .containsExactly(false, true, true, true, false, true);
        assertThat(loop.rounds().stream().map(Daedalus.Round::accepted))
                .containsExactly(false, true, false, true, false, true);
        assertThat(loop.rounds().get(5).episodes()).isEqualTo(2_502);
    }

    @Test
    void aLoopsGuaranteeIsThatOfTheTestsThatAccepted() {
        found = Policies.always("2");
        Daedalus loop = Daedalus.start(search(Improvers.hcpi(), Baseline.of(1.2)), ONE_THREAD, true, bandit(500, 0));
        found = Policies.always("0");
        loop = loop.add(bandit(500, 1));
        assertThat(loop.guarantee()).isEqualTo(Guarantee.ASYMPTOTIC);
        found = Policies.always("3");
        Daedalus last = loop.add(bandit(500, 2));
        assertThat(last.guarantee()).isEqualTo(Guarantee.NONE);
        // A batch of three can recur by chance, and one of 500 cannot.
        assertThat(last.add(bandit(3, 9)).add(bandit(3, 9)).rounds()).hasSize(5);
        assertThatThrownBy(() -> last.add(bandit(500, 2))).hasMessageContaining("added already");
        assertThat(Daedalus.start(search(Improvers.hcpi(), Baseline.of(EVEN)), ONE_THREAD, false, bandit(20, 0))
                        .warnings())
                .anyMatch(warning -> warning.contains("effective sample size"));
    }

    @Test
    void aTestThatAcceptedNothingLeavesNoMarkOnTheGuarantee() {
        // Every term of a policy that earns nothing is 0, and a test without spread has no guarantee.
        found = Policies.always("0");
        Log first = bandit(500, 0).relabelled((state, action, reward, next) -> 0);
        Daedalus loop = Daedalus.start(search(Improvers.hcpi(), Baseline.of(0.5)), ONE_THREAD, false, first);
        assertThat(loop.guarantee()).isEqualTo(Guarantee.NONE);
        found = Policies.always("3");
        Daedalus next = loop.add(bandit(500, 1).relabelled((state, action, reward, after) -> reward));
        assertThat(next.certified()).hasSize(2);
        assertThat(next.guarantee()).isEqualTo(Guarantee.ASYMPTOTIC);
    }

    @Test
    void onlyTheReusingLoopRanksOnItsTestEpisodesAndFoldsEndWithAnAcceptance() {
        found = Policies.always("3");
        PolicySearch search = search(Improvers.hcpi().crossValidated(4), Baseline.of(1));
        for (boolean reusing : new boolean[] {false, true}) {
            logsSeen.clear();
            Daedalus loop = Daedalus.start(search, ONE_THREAD, reusing, bandit(1_000, 0));
            assertThat(logsSeen.stream().map(Log::episodes).distinct())
                    .containsExactlyElementsOf(
                            reusing ? List.of(150, 50, 200, 800, 1_000) : List.of(150, 50, 200, 800));
            assertThat(logsSeen).allMatch(log -> log.labels(Grouping.LOGGER).equals(List.of(EVEN.name())));
            logsSeen.clear();
            loop.add(bandit(1_000, 1));
            assertThat(logsSeen).noneMatch(log -> log.episodes() < 400);
        }
    }

    @Test
    void crossValidationScoresEachFoldApartAndMixesInWhatDoesBest() {
        Log log = bandit(1_000, 1);
        PolicySearch search = search(Improvers.hcpi().crossValidated(4), Baseline.of(-99));
        found = Policies.always("3");
        assertThat(search.run(log, ONE_THREAD).share()).isEqualTo(1);
        assertThat(logsSeen.stream().map(Log::episodes)).startsWith(150, 50, 150, 50, 150, 50, 150, 50, 200);

        found = Policies.always("0");
        assertThat(search.run(log, ONE_THREAD)
                        .tested()
                        .policy()
                        .at(log.state(0))
                        .probabilities()[0])
                .isCloseTo(0.1 + 0.9 / 4, within(1e-12));
        logsSeen.clear();
        search(Improvers.hcpi().crossValidated(), Baseline.of(-99)).run(bandit(20, 1), ONE_THREAD);
        assertThat(logsSeen.stream().map(Log::episodes)).startsWith(2, 2, 2, 2, 4);
    }

    private double objective(Log log, Settings settings) {
        Problem start = Problem.of(log, EVEN, settings);
        return new SearchObjective(
                        start,
                        family.on(log),
                        new SearchTerms(start, Baseline.of(-1e200), null, Estimators.is(), true),
                        10)
                .of(new double[1], 1);
    }

    @Test
    void theObjectiveWeighsLongEpisodesWithoutOverflow() {
        // Three episodes with weights of 2^1100, 2^1101 and 2^20, which earn 1, 4 and 100 on their first step.
        Log log = LogReader.of(Map.of(
                        "episode",
                                IntStream.range(0, 2_221)
                                        .map(row -> row < 1_100 ? 0 : row < 2_201 ? 1 : 2)
                                        .toArray(),
                        "action", new int[2_221],
                        "reward",
                                IntStream.range(0, 2_221)
                                        .map(row -> row == 0 ? 1 : row == 1_100 ? 4 : row == 2_201 ? 100 : 0)
                                        .toArray()))
                .allFeatures()
                .actions(2)
                .load()
                .withKnownPropensities(row -> 0.5);
        found = Policies.always("0");
        assertThat(objective(log, ONE_THREAD)).isCloseTo(3, within(1e-9));
        assertThat(objective(log, ONE_THREAD.discount(0))).isCloseTo(35, within(1e-9));
        assertThat(objective(log.withKnownPropensities(row -> row == 0 ? 0.25 : 0.5), ONE_THREAD.discount(0)))
                .isCloseTo((2 * 1 + 4 + 100) / 4.0, within(1e-9));
        found = Policies.always("1");
        assertThat(objective(log, ONE_THREAD)).isEqualTo(SearchObjective.WORST);
    }

    @Test
    void termsAreMeasuredFromTheLeastReturnAndAGainSpansTwiceTheRange() {
        Log log = bandit(40, 1).relabelled((state, action, reward, next) -> reward + 5);
        assertThat(new SearchTerms(Problem.of(log, EVEN, ONE_THREAD), Baseline.of(0), null, Estimators.is(), true)
                        .weighted(2, 8))
                .isEqualTo(11);

        Problem declared = Problem.of(log, EVEN, ONE_THREAD.rewards(new Range(5, 8)));
        SearchTerms gain =
                new SearchTerms(declared, Baseline.of(Policies.loggingPolicy()), Bounds.hcope(), Estimators.is(), true);
        assertThat(gain.predict(new double[] {-9, 0, 1}, 100))
                .isEqualTo(
                        Bounds.hcope().predict(Sample.of(-3, 0, 1).within(-3, 9).withMeanSpan(6), 0.05, 100));
    }

    @Test
    void aBoundMustExceedItsBaselineByMoreThanRoundingAndNoMore() {
        Problem problem = Problem.of(bandit(20_000, 1), EVEN, ONE_THREAD);
        double lower =
                problem.safetyBound(Estimators.is(), null, 0, null).lower().orElseThrow();
        assertThat(SafetyTest.run(problem, Baseline.of(lower - 1e-7), Estimators.is(), null)
                        .verdict())
                .isEqualTo(Verdict.CERTIFIED);
        assertThat(SafetyTest.run(problem, Baseline.of(lower), Estimators.is(), null)
                        .verdict())
                .isEqualTo(Verdict.NOT_CERTIFIED);
    }

    private static final Log FEATURES = LogReader.of(Map.of(
                    "x", new double[] {0, 1, 4},
                    "y", new double[] {3, 1, 5},
                    "flat", new double[] {2, 2, 2},
                    "kind", new String[] {"p", "p", "q"},
                    "tone", new String[] {"u", "v", "u"},
                    "action", new int[] {0, 1, 0},
                    "reward", new int[3]))
            .features("x", "y", "flat", "kind", "tone")
            .load();

    @Test
    void aBasisHoldsEveryNumberThatVariesAndEveryLevel() {
        assertThat(Basis.linear(FEATURES, 0).of(FEATURES.state(1)))
                .containsExactly(new double[] {1, (1 - 5 / 3.0) / Math.sqrt(13 / 3.0), -1, 1, 0, 0, 1}, within(1e-12));
        // Scaled to [0, 1], the last row's numbers are 1 and 1, and the first row's 0 and 0.5.
        assertThat(Basis.linear(FEATURES, 1).of(FEATURES.state(2)))
                .containsExactly(new double[] {1, -1, -1, 1, 0, 1, 1, 0}, within(1e-12));
        assertThat(Basis.linear(FEATURES, 1).of(FEATURES.state(0)))
                .containsExactly(new double[] {1, 1, 0, 0, 1, 0, 1, 0}, within(1e-12));
        assertThatThrownBy(() -> Basis.linear(FEATURES, 31)).hasMessageContaining("too many");
    }

    @Test
    void aSavedBasisKeepsItsStatesApart() {
        Log log = LogReader.of(Map.of("state", new String[] {"p", "q"}, "action", new int[2], "reward", new int[2]))
                .allFeatures()
                .load();
        Basis basis = Basis.linear(log, 0);
        assertThat(Basis.restore(basis.stored()).of(log.state(1)))
                .isEqualTo(basis.of(log.state(1)))
                .isNotEqualTo(basis.of(log.state(0)));
        assertThat(Improvers.fourierPolicies(1).from(EVEN).on(FEATURES).dimension())
                .isEqualTo(2 * 8);
    }

    @Test
    void aSingleRowIsScoredWithoutALearnedModelButWithAGivenOne() {
        Log row = FEATURES.select(0).withKnownPropensities(unused -> 0.5);
        assertThat(ActionScores.of(row, Models.givenValues((state, action) -> 1), ONE_THREAD)[0])
                .containsExactly(-1, 1);
        assertThat(ActionScores.of(row.relabelled((state, action, reward, next) -> 3), Models.counts(), ONE_THREAD)[0])
                .containsExactly(6, 0);
    }

    @Test
    void parametersTiltThePriorOrMoveFromTheStart() {
        double[] weights = new double[14];
        weights[2] = Math.log(3);
        // Standardised, y is -1 on the second row and 1 on the third.
        Policy tilted = Improvers.softmaxPolicies()
                .from(Policies.withProbabilities(state -> new double[] {0.6, 0.4}))
                .on(FEATURES)
                .policy(weights);
        assertThat(Stored.describe(new SoftmaxPolicy(EVEN, Basis.linear(FEATURES, 0), FEATURES.actions(), weights))
                        .restore(Policy.class)
                        .probability(FEATURES.state(1), FEATURES.action(0)))
                .isCloseTo(0.25, within(1e-12));
        double[] probabilities = new double[2];
        SoftmaxPolicy.tilt(new double[2], new double[] {2}, new double[] {Math.log(3), 0}, probabilities);
        assertThat(probabilities).containsExactly(new double[] {0.9, 0.1}, within(1e-12));
        State renamed = State.of(
                FEATURES.states(),
                ActionSpace.labelled("no", "yes"),
                0,
                new double[FEATURES.states().features().size()]);
        assertThatThrownBy(() -> tilted.at(renamed)).hasMessageContaining("actions");
        assertThat(tilted.probability(FEATURES.state(2), FEATURES.action(0))).isCloseTo(1.8 / 2.2, within(1e-12));
        assertThat(Improvers.parametricPolicies(
                                probability -> Policies.withProbabilities(
                                        state -> new double[] {probability[0], 1 - probability[0]}),
                                0.5)
                        .from(EVEN)
                        .on(FEATURES)
                        .policy(new double[] {0.25})
                        .probability(FEATURES.state(0), FEATURES.action(0)))
                .isEqualTo(0.75);
    }
}
