package vouch.selection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import vouch.environments.Environments;
import vouch.environments.TabularEnvironment;
import vouch.estimators.Models;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.Settings;
import vouch.policy.Policies;
import vouch.policy.Policy;

class BellmanErrorTest {
    private static final TabularEnvironment WIN = Environments.modelWin().withDiscount(0.5);
    private static final Log LOG = WIN.rollouts(Policies.uniform(), 1_000, 1);

    /** From state 0 the better action gains 0.2 on average, every second step: V = 0.2 / (1 − γ²). */
    private static final double BEST = 0.2 / 0.75;

    private static Policy values(double factor, double tilt) {
        return Policies.greedy(state -> state.index() == 0
                ? new double[] {factor * (BEST - 0.4) + tilt, factor * BEST}
                : new double[] {factor * BEST / 2, factor * BEST / 2});
    }

    private static double error(Selector selector, Log log, Policy policy) {
        return -selector.score(List.of(Problem.of(log, policy, Settings.defaults())))
                .get(0)
                .value()
                .orElseThrow();
    }

    @Test
    void theOptimalValuesHaveNoBellmanErrorThoughTheirTdErrorIsTheNoise() {
        assertThat(error(Selectors.ibes(), LOG, values(1, 0))).isCloseTo(0, within(5e-4));
        // Half of the rows toss a coin of variance 0.96.
        assertThat(error(Selectors.tdError(), LOG, values(1, 0))).isCloseTo(0.48, within(0.005));
        // A quarter of the rows have a value that is 0.3 too low.
        assertThat(error(Selectors.ibes(), LOG, values(1, -0.3))).isCloseTo(0.09 / 4, within(0.005));
        assertThat(error(Selectors.ibes().heldOut(), LOG, values(1, -0.3))).isCloseTo(0.09 / 4, within(0.012));
        assertThat(error(Selectors.ownValue(), LOG, values(1, 0))).isCloseTo(-BEST, within(1e-12));
    }

    @Test
    void withATableAllTheFormsAgreeAndTheTdErrorAddsTheVarianceWithinCells() {
        Log log = LogReader.of(
                        Map.of("state", new int[] {0, 0, 0, 1}, "action", new int[] {0, 0, 1, 0}, "reward", new int[] {
                            1, 3, 5, 0
                        }))
                .load();
        Policy policy = Policies.greedy(state -> new double[] {1, 2});

        // The cells' mean errors are 1, 3 and −1, and the first has a variance of 1.
        assertThat(Stream.of(
                                Selectors.ibes(),
                                Selectors.ibesOnTargets(),
                                Selectors.sbv(),
                                Selectors.ibes().squared())
                        .map(selector -> error(selector, log, policy)))
                .allMatch(error -> Math.abs(error - 3) < 1e-12);
        assertThat(error(Selectors.tdError(), log, policy)).isCloseTo(3.5, within(1e-12));
    }

    @Test
    void inADeterministicWorldTheTdErrorIsTheBellmanError() {
        Log log = Environments.gridworld().rollouts(Policies.uniform(), 100, 1);
        Policy policy = Policies.greedy(state -> new double[] {state.index() % 3, -1, 0.5, -state.index()});

        assertThat(error(Selectors.ibes(), log, policy))
                .isCloseTo(error(Selectors.tdError(), log, policy), within(1e-9))
                .isGreaterThan(1);
    }

    @Test
    void aFixedFitFallsShortByItsSquaredDistanceAndTheBetterRegressorIsKept() {
        Regressor constant = (inputs, targets, seed) -> input -> 0.1;
        Policy policy = values(1, -0.3);
        double truth = 0.09 / 4;
        double distance = 0.25 * Math.pow(0.3 - 0.1, 2) + 0.75 * 0.01;

        assertThat(error(Selectors.ibes(constant), LOG, policy)).isCloseTo(truth - distance, within(0.003));
        assertThat(error(Selectors.ibes(constant, Models.linear()), LOG, policy))
                .isCloseTo(truth, within(0.005));
        assertThat(error(Selectors.sbv(Models.linear(0)), LOG, policy))
                .isCloseTo(error(Selectors.sbv(), LOG, policy), within(1e-9));
    }

    @Test
    void aMultipleOfTheOptimalValuesChoosesPerfectlyAndStillLoses() {
        List<Policy> candidates =
                List.of(values(100, 0).named("huge"), values(1, 0.45).named("near"));

        assertThat(WIN.value(candidates.get(0))).isGreaterThan(WIN.value(candidates.get(1)));
        assertThat(Ranking.of(LOG, candidates, Selectors.ibes(), Settings.defaults())
                        .best()
                        .orElseThrow()
                        .name())
                .isEqualTo("near");
    }

    @Test
    void theBellmanErrorBoundsWhatTheGreedyPolicyLoses() {
        // The log gives every pair about an eighth of its rows or more, and the discount a horizon of 2.
        for (double tilt : new double[] {0.41, 0.6, 2}) {
            Policy wrong = values(1, tilt);
            assertThat(WIN.value(values(1, 0)) - WIN.value(wrong))
                    .isBetween(0.5, 2 * 2 * Math.sqrt(8 * error(Selectors.ibes(), LOG, wrong)));
        }
    }

    @Test
    void bvftIsTheRootOfTheTdErrorOnSingleRowsAndSeesThroughNoiseOnCoarserGroups() {
        Log pole = Environments.cartPole(20).rollouts(Policies.uniform(), 5, 1);
        Policy smooth = Policies.greedy(state -> new double[] {state.feature(0), state.feature(2)});
        List<Policy> candidates = List.of(
                values(0, 0).named("flat"),
                values(1, 0).named("optimal"),
                values(1, 0.6).named("wrong"));

        assertThat(error(Selectors.bvft(1e-12), pole, smooth))
                .isCloseTo(Math.sqrt(error(Selectors.tdError(), pole, smooth)), within(1e-12));
        assertThat(Ranking.of(LOG, candidates, Selectors.bvft(), Settings.defaults())
                        .candidates())
                .extracting(Candidate::name)
                .containsExactly("optimal", "flat", "wrong");
        // Alone, the flat values put all the rows in one group, whose mean target is about 0.
        assertThat(error(Selectors.bvft(), LOG, candidates.get(0))).isLessThan(0.02);
    }

    static Stream<Selector> selectors() {
        return Stream.of(
                Selectors.tdError(), Selectors.ibes(), Selectors.sbv(), Selectors.bvft(), Selectors.ownValue());
    }

    @ParameterizedTest
    @MethodSource("selectors")
    void divergedValuesComeLastAndABarePolicyIsRefused(Selector selector) {
        Ranking ranking = Ranking.of(
                LOG,
                List.of(values(Double.NaN, 0).named("diverged"), values(1, 0).named("sound")),
                selector,
                Settings.defaults());

        assertThat(ranking.candidates()).extracting(Candidate::name).containsExactly("sound", "diverged");
        assertThat(ranking.candidates().get(1).score().warnings()).isNotEmpty();
        assertThatThrownBy(() -> error(selector, LOG, Policies.uniform()))
                .hasMessageContaining("bare policy")
                .hasMessageContaining("greedy(values)");
        assertThatThrownBy(() -> error(selector, LOG, Policies.greedy(state -> new double[3])))
                .hasMessageContaining("same actions");
    }
}
