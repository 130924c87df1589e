package vouch.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CancellationException;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.core.Guarantee;
import vouch.core.InvalidLogException;
import vouch.core.Range;
import vouch.environments.Environments;
import vouch.environments.TabularEnvironment;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Estimate;
import vouch.method.Estimator;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** What every estimator must do. A new estimator joins by having a name in {@link EstimatorNames}. */
@ParameterizedClass
@MethodSource("names")
class EstimatorContractTest {
    private static final TabularEnvironment WORLD = Environments.gridworld(3, 6).withDiscount(0.9);
    private static final Policy TARGET = Logs.fixed(0.05, 0.45, 0.05, 0.45);
    private static final Log LOG = WORLD.rollouts(Logs.fixed(0.15, 0.35, 0.15, 0.35), 9_000, 1);
    private static final Set<String> MODELS = Set.of("dm", "fqe", "model", "looping-counts", "dice", "paths");
    private static final Set<String> FITTED = Set.of("dice", "dm", "fqe", "model", "state-mis", "pair-mis");
    private static final Set<String> RAW = Set.of("is", "pdis", "clipped-is", "subgaussian-is");
    private static final Set<String> RAW_ON_EPISODES = Set.of("ris", "paths");
    private static final ModelBootstrap REFITTING = Estimators.mbBootstrap().resamples(100);
    private static final Map<String, Assisted> ASSISTED =
            Map.of("diff", Drift.difference(), "reg", Drift.regressionAssisted());

    @Parameter
    String name;

    static Set<String> names() {
        Set<String> names = new TreeSet<>(EstimatorNames.summaries().keySet());
        // It refuses episodes, and has tests of its own.
        names.remove("auto");
        // These need another kind of log, and have tests of their own too.
        names.removeIf(name -> name.matches("(slate|cascade|position|pseudo|kernel)-.*|w?mips.*|offcem"));
        names.addAll(ASSISTED.keySet());
        names.addAll(Set.of("wis+ris", "wdr+ris:1", "wdr-bootstrap", "mb-bootstrap", "looping-counts", "paths"));
        return names;
    }

    private Estimator estimator() {
        if (!ASSISTED.containsKey(name)) {
            return switch (name) {
                case "wdr-bootstrap" -> Estimators.wdrBootstrap().estimator();
                case "mb-bootstrap" -> REFITTING.estimator();
                case "paths" ->
                    problem -> Estimators.pathRegression(Models.countedChances(problem.log()))
                            .estimate(problem);
                case "looping-counts" -> Estimators.fqe(Models.loopingCounts());
                default -> EstimatorNames.parse(name);
            };
        }
        return problem -> ASSISTED.get(name)
                .after(Log.concat(List.of(problem.log(), problem.log())))
                .estimate(problem);
    }

    private Estimate estimate(Log log, Policy policy, Settings settings) {
        return Problem.of(log, policy, settings).estimate(estimator(), bound(Bounds.studentT()));
    }

    /** MB-Bootstrap's estimator refuses any other bound. */
    private Bound bound(Bound usual) {
        return name.equals("mb-bootstrap") ? REFITTING : usual;
    }

    private Estimate estimate(Log log, Policy policy) {
        return estimate(log, policy, Settings.defaults());
    }

    /** Many copies of some episodes, each given as rows of "state,action,reward,propensity". */
    private static Log repeated(int copies, String... episodes) {
        StringBuilder text = new StringBuilder("episode,state,action,reward,propensity");
        for (int e = 0; e < copies * episodes.length; e++) {
            for (String row : episodes[e % episodes.length].split(" ")) {
                text.append("|" + e + "," + row);
            }
        }
        return Logs.csv(text.toString());
    }

    @Test
    void approachesTheExactValueAndNotTheLoggedOne() {
        double truth = WORLD.value(TARGET);
        double logged = estimate(LOG, Policies.loggingPolicy(), Estimators.is());

        assertThat(estimate(LOG, TARGET).value()).isCloseTo(truth, within(0.11));
        assertThat(Math.abs(logged - truth)).isGreaterThan(0.25);
    }

    private static double estimate(Log log, Policy policy, Estimator estimator) {
        return Logs.value(estimator, Logs.problem(log, policy));
    }

    @Test
    void givesTheSameBitsOnOneThreadAndTwo() {
        Estimate one = estimate(LOG, TARGET, Settings.defaults().threads(1));
        Estimate two = estimate(LOG, TARGET, Settings.defaults().threads(2));

        assertThat(List.of(two.value(), two.lower(), two.upper()))
                .isEqualTo(List.of(one.value(), one.lower(), one.upper()));
    }

    @Test
    void onPolicyEpisodesOfUnequalLengthGiveTheirMeanReturn() {
        Log log = repeated(30, "0,a,1,1", "1,a,1,1 2,a,1,1");

        assertThat(estimate(log, Policies.uniform()).value()).isCloseTo(1.5, within(1e-12));
    }

    @Test
    void episodesThatReturnNothingStillCount() {
        assertThat(estimate(repeated(30, "0,a,0,1", "1,a,1,1"), Policies.uniform())
                        .value())
                .isCloseTo(0.5, within(1e-12));
    }

    @Test
    void longOnPolicyEpisodesDoNotUnderflow() {
        String episode = IntStream.range(0, 330)
                .mapToObj(t -> t + "," + t % 10 + ",1,0.1")
                .collect(Collectors.joining(" "));

        Log log = repeated(6, episode);
        Estimate estimate =
                estimate(log, Policies.uniform(), Settings.defaults().extrapolating());

        assertThat(estimate(log, Policies.uniform()).hasValue())
                .isEqualTo(estimate.hasValue() && !FITTED.contains(name));

        if (name.equals("paths")) {
            // The one logged path has a probability of 1e-330.
            assertThat(estimate.hasValue()).isFalse();
            assertThat(estimate.warnings()).anyMatch(warning -> warning.contains("no evidence"));
            return;
        }
        // Each state shows one action of ten. Five methods take the other nine to earn nothing, and must say so.
        Map<String, Double> shortfalls = Map.of(
                "ris", 0.0, "looping-counts", 33.0, "wdr-bootstrap", 33.0, "mb-bootstrap", 33.0, "dice", 1 / 9.0);
        assertThat(estimate.value()).isCloseTo(shortfalls.getOrDefault(name, 330.0), within(1e-8));
        if (shortfalls.containsKey(name)) {
            assertThat(estimate.warnings()).anyMatch(warning -> warning.contains("90% of"));
        }
    }

    @Test
    void aDiscountOfZeroIsTheBanditOfTheFirstSteps() {
        Log episodes = repeated(20, "0,a,1,0.5 1,b,5,0.1", "0,b,3,0.5 1,a,7,0.9 2,a,2,0.4");
        Log firstSteps = repeated(20, "0,a,1,0.5", "0,b,3,0.5");
        Policy policy = Logs.fixed(0.25, 0.75);
        // MRDR's penalty keeps its model a little short of exact.
        double slack = name.endsWith("mrdr") ? 1e-6 : 1e-9;

        assertThat(estimate(episodes, policy, Settings.defaults().discount(0)).value())
                .isCloseTo(estimate(firstSteps, policy).value(), within(slack))
                .isCloseTo(2.5, within(name.equals("cressie-read") ? 2.0 / 40 : slack));
    }

    @Test
    void scalesWithTheRewards() {
        IntFunction<Log> scaled = k -> repeated(
                15, "0,a," + k + ",0.8 1,b," + 3 * k + ",0.3", "0,b," + -2 * k + ",0.2", "0,a,0,0.8 1,a," + k + ",0.7");
        Policy policy = Logs.fixed(0.6, 0.4);

        assertThat(estimate(scaled.apply(-1024), policy).value())
                .isCloseTo(-1024 * estimate(scaled.apply(1), policy).value(), within(1e-6));
    }

    /** An estimator with neither a model nor weights that add up to 1 moves by the offset times its mean weight. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void movesWithTheRewardsOffsetUnlessItsWeightsAreRaw(int length) {
        Policy policy = Logs.fixed(0.3, 0.7);
        double moved = estimate(Logs.offset(1_000, length), policy).value()
                - estimate(Logs.offset(0, length), policy).value();

        assertThat(Math.abs(moved - 1_000 * length) < 1e-4)
                .as("it moved by " + moved)
                .isEqualTo(!RAW.contains(name) && (length == 1 || !RAW_ON_EPISODES.contains(name)));
    }

    @Test
    void withoutAnyWeightItSaysSo() {
        Log log = LogReader.of(Map.of(
                        "action",
                        new int[9],
                        "reward",
                        new int[] {1, 1, 1, 1, 1, 1, 1, 1, 1},
                        "propensity",
                        DoubleStream.generate(() -> 0.5).limit(9).toArray()))
                .allFeatures()
                .actions(2)
                .load();
        Estimate estimate = estimate(log, Policies.always("1"));

        assertThat(estimate.guarantee()).isEqualTo(Guarantee.NONE);
        assertThat(estimate.warnings())
                .anyMatch(warning ->
                        warning.contains("no evidence") || warning.matches(".*(without seeing|In up to) 100%.*"));
        assertThat(estimate.hasValue()).isEqualTo(estimate.details().containsKey("model") && !FITTED.contains(name));
    }

    @Test
    void weightsBeyondTheRangeOfADoubleNeverGiveNaN() {
        String episode = IntStream.range(0, 200)
                .mapToObj(t -> t + ",a," + t % 2 + ",0.001")
                .collect(Collectors.joining(" "));
        Estimate estimate = estimate(repeated(3, episode, episode.replace(",1,", ",2,")), Policies.uniform());

        if (estimate.hasValue()) {
            assertThat(estimate.value()).isFinite();
        } else {
            assertThat(estimate.warnings()).anyMatch(warning -> warning.contains("weights"));
        }
    }

    @Test
    void oneEpisodeGivesNoInterval() {
        Estimate estimate = estimate(repeated(1, "0,a,1,1"), Policies.uniform());

        assertThat(estimate.lower()).isEmpty();
        assertThat(estimate.guarantee()).isEqualTo(Guarantee.NONE);
    }

    @Test
    void claimsOnlyTheGuaranteeThatItHas() {
        Settings declared = Settings.defaults().rewards(new Range(-1, -1));
        Guarantee expected = Set.of("is", "pdis").contains(name)
                ? Guarantee.FINITE_SAMPLE
                : Set.of(
                                        "wis",
                                        "pdwis",
                                        "dr",
                                        "wdr",
                                        "mrdr",
                                        "wmrdr",
                                        "el",
                                        "cressie-read",
                                        "diff",
                                        "reg",
                                        "state-mis",
                                        "pair-mis",
                                        "drl")
                                .contains(name)
                        ? Guarantee.ASYMPTOTIC
                        : Guarantee.NONE;
        Log log = LOG.split(0.03, 1).first();
        Estimate estimate = Problem.of(log, TARGET, declared).estimate(estimator(), bound(Bounds.betting()));

        assertThat(estimate.guarantee()).isEqualTo(expected);
        assertThat(estimate.assumptions().isEmpty()).isEqualTo(expected == Guarantee.NONE);
        assertThat(estimate.lower().isPresent()).isEqualTo(!MODELS.contains(name));
        assertThat(Problem.of(log.withEstimatedPropensities("a guess", log::propensity), TARGET, declared)
                        .estimate(estimator(), bound(Bounds.betting()))
                        .guarantee())
                .isEqualTo(Guarantee.NONE);
    }

    @Test
    void needsPropensitiesUnlessItFitsThemOrAModel() {
        Log log = Logs.csv("action,reward|a,1|a,1|a,1");

        if (MODELS.contains(name) || name.contains("ris") || name.matches("mb-bootstrap|pair-mis|drl")) {
            assertThat(estimate(log, Policies.uniform()).value()).isCloseTo(1, within(1e-12));
        } else {
            assertThatThrownBy(() -> estimate(log, Policies.uniform()))
                    .isInstanceOf(InvalidLogException.class)
                    .hasMessageContaining("estimatePropensities");
        }
    }

    @Test
    void stopsOnAnInterrupt() {
        Thread.currentThread().interrupt();
        try {
            assertThatThrownBy(() -> estimate(LOG, TARGET)).isInstanceOf(CancellationException.class);
        } finally {
            Thread.interrupted();
        }
    }
}
