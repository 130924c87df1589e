package vouch.estimators;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import vouch.environments.Environments;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Classifier;
import vouch.method.Estimator;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.policy.QFunction;

/** Logs with many categories, actions or candidates. */
class SparseModelsTest {
    private static Log log(int rows, int cities, int actions) {
        SplittableRandom random = new SplittableRandom(1);
        double[] x = random.doubles(rows, -1, 1).toArray();
        int[] city = random.ints(rows, 0, cities).toArray();
        int[] action = IntStream.range(0, rows).map(row -> row % actions).toArray();
        return LogReader.of(Map.of(
                        "city",
                                IntStream.of(city)
                                        .mapToObj(c -> c == 0 ? "" : "c" + c)
                                        .toArray(String[]::new),
                        "x", x,
                        "plan", random.ints(rows, 0, 3).mapToObj(c -> "p" + c).toArray(String[]::new),
                        "action", action,
                        "propensity",
                                DoubleStream.generate(() -> 1.0 / actions)
                                        .limit(rows)
                                        .toArray(),
                        "reward",
                                IntStream.range(0, rows)
                                        .map(row -> random.nextDouble()
                                                        < 0.3 + 0.2 * x[row] + 0.4 * ((city[row] + action[row]) % 2)
                                                ? 1
                                                : 0)
                                        .toArray()))
                .features("city", "x", "plan")
                .load();
    }

    /** The same regressor as a user's, which is given dense rows. */
    private static Regressor dense(Regressor regressor) {
        return new Regressor() {
            @Override
            public ToDoubleFunction<double[]> regress(double[][] inputs, double[] targets, long seed) {
                return regressor.regress(inputs, targets, seed)::applyAsDouble;
            }

            @Override
            public boolean fitsEachActionApart() {
                return regressor.fitsEachActionApart();
            }
        };
    }

    private static double[] values(QFunction q, Log log) {
        return IntStream.range(0, 200)
                .mapToObj(row -> q.values(log.state(row)))
                .flatMapToDouble(DoubleStream::of)
                .toArray();
    }

    static Stream<Arguments> regressors() {
        return Stream.of(
                Arguments.of(Models.linear(0), 1e-7),
                Arguments.of(Models.linear(30), 1e-7),
                Arguments.of(Models.linear(), 0.05),
                Arguments.of(Models.logistic(10), 1e-3),
                Arguments.of(Models.boosting(30, 8, 0.3), 1e-12));
    }

    @ParameterizedTest
    @MethodSource("regressors")
    void sparseCategoriesGiveTheDenseFitAndAreSavedWithIt(Regressor regressor, double tolerance, @TempDir Path folder) {
        Log log = log(6_000, 150, 2);
        Problem problem = Logs.problem(log, Policies.uniform());
        FittedModel sparse = FittedModel.of(problem, Models.fittedQ(regressor));
        sparse.save(folder.resolve("model"));

        assertThat(values(sparse, log))
                .containsExactly(values(Models.fittedQ(dense(regressor)).fit(problem), log), within(tolerance))
                .containsExactly(values(FittedModel.load(folder.resolve("model")), log));
    }

    @Test
    void aModelOfTheLoggingPolicyGivesTheDenseFitOnSparseCategories() {
        Log log = log(3_000, 150, 2).withKnownPropensities(row -> 0.5);
        Log rewarded = log.select(IntStream.range(0, log.steps())
                .filter(row -> log.reward(row) == 1)
                .toArray());
        Function<Classifier, double[]> fitted = classifier -> {
            Policy policy = Models.behaviour(classifier).fit(rewarded, 1);
            return IntStream.range(0, 200)
                    .mapToDouble(row -> policy.at(log.state(row)).probabilities()[0])
                    .toArray();
        };

        assertThat(List.of(Models.logistic(10), Models.boosting(30, 8, 0.3))).allSatisfy(model -> {
            assertThat(fitted.apply(model))
                    .containsExactly(
                            fitted.apply((inputs, labels, classes, seed) ->
                                    model.classify(inputs, labels, classes, seed)::apply),
                            within(1e-3));
            assertThat(DoubleStream.of(fitted.apply(model)).max().orElseThrow()).isGreaterThan(0.6);
        });
    }

    @Test
    void overThousandsOfActionsASampledMeanValueAgreesWithTheListedOne() {
        Log log = log(6_000, 2, 1_500);
        Policy spread = Policies.epsilonGreedy(Policies.always("1"), 0.6);
        Policy listed = Policies.withProbabilities(state -> spread.at(state).probabilities());
        Estimator direct = Estimators.doublyRobust(Models.linear(1));
        double exact = Logs.value(direct, Logs.problem(log, listed));

        assertThat(Logs.value(direct, Logs.problem(log, spread)))
                .isCloseTo(exact, within(0.003))
                .isNotEqualTo(exact);
    }

    /** As dense rows these would be 400 million cells. */
    @ParameterizedTest
    @CsvSource({"20000, 2", "2, 20000"})
    void twentyThousandLevelsOrActionsAreFitted(int cities, int actions) {
        Log log = log(40_000, cities, actions);
        Problem problem = Logs.problem(
                log, Policies.choosing(state -> state.origin().orElseThrow().row() % 2));

        assertThat(Logs.value(Estimators.directMethod(Models.boosting(20, 8, 0.3)), problem))
                .isCloseTo(0.5, within(0.05));
    }

    @Test
    void candidatesShareARewardModelButNotValuesOverTime() {
        AtomicInteger fits = new AtomicInteger();
        Estimator counting = Estimators.doublyRobust((Regressor) (inputs, targets, seed) -> {
            fits.incrementAndGet();
            return Models.linear().regress(inputs, targets, seed);
        });
        Log log = log(600, 5, 2);
        Problem first = Logs.problem(log, Policies.always("0"));
        first.estimate(counting);
        double shared =
                first.withPolicy(Policies.always("1")).estimate(counting).value();

        assertThat(fits).hasValue(3);
        assertThat(shared)
                .isEqualTo(Logs.problem(log, Policies.always("1"))
                        .estimate(counting)
                        .value());

        Log episodes = Environments.modelWin().rollouts(Policies.uniform(), 50, 1);
        Problem earlier = Logs.problem(episodes, Policies.always("0"));
        earlier.estimate(counting);
        assertThat(earlier.withPolicy(Policies.always("1")).estimate(counting).value())
                .isEqualTo(Logs.problem(episodes, Policies.always("1"))
                        .estimate(counting)
                        .value());
    }
}
