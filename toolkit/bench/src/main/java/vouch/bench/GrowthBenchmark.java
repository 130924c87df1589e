package vouch.bench;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.api.Evaluate;
import vouch.api.Result;
import vouch.api.Vouch;
import vouch.core.Seeds;
import vouch.estimators.Catalogue;
import vouch.estimators.Estimators;
import vouch.estimators.Models;
import vouch.log.Log;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** Runs each job at one size and at ten times that, in a JVM of its own with a heap of 512 MB. */
final class GrowthBenchmark {
    private static final int ROWS = 100_000;

    /** What grows, and from which size. */
    private enum Job {
        ROWS_OF_DR(GrowthBenchmark.ROWS),
        ACTIONS_OF_DR(2_000),
        ACTIONS_OF_OFFCEM(2_000),
        CATEGORIES_OF_DR(1_000),
        CATEGORIES_OF_PROPENSITIES(1_000),
        CANDIDATES_OF_DR(10);

        private final int size;

        Job(int size) {
            this.size = size;
        }
    }

    private GrowthBenchmark() {}

    static void run() throws IOException, InterruptedException {
        System.out.println("job                            size  seconds  peak MB");
        for (Job job : Job.values()) {
            for (int size : List.of(job.size, 10 * job.size)) {
                Children.run(Child.class, job.name(), List.of(Integer.toString(size)));
            }
        }
    }

    private static Log log(int rows, int actions, int categories) {
        RandomGenerator random = Seeds.random(1, "rows", 0);
        String[] cities =
                IntStream.range(0, categories).mapToObj(city -> "c" + city).toArray(String[]::new);
        double[] scores = random.doubles(rows).toArray();
        return Vouch.read(Map.of(
                        "score", scores,
                        "city",
                                random.ints(rows, 0, categories)
                                        .mapToObj(city -> cities[city])
                                        .toArray(String[]::new),
                        "action", random.ints(rows, 0, actions).toArray(),
                        "reward",
                                DoubleStream.of(scores)
                                        .map(score -> random.nextDouble() < score ? 1 : 0)
                                        .toArray()))
                .features("score", "city")
                .actions(actions)
                .loggingUniform()
                .load();
    }

    private static Policy policy(int seed) {
        return Policies.epsilonGreedy(Policies.choosing(state -> state.number("score") * 100 < seed ? 0 : 1), 0.1)
                .named("cutoff " + seed);
    }

    private static Result answer(Job job, int size) {
        Function<Log, Evaluate> question =
                log -> Vouch.evaluate(log).policy(policy(50)).with(Estimators.doublyRobust());
        return switch (job) {
            case ROWS_OF_DR -> question.apply(log(size, 2, 10)).run();
            case ACTIONS_OF_DR -> question.apply(log(ROWS, size, 10)).run();
            case CATEGORIES_OF_DR -> question.apply(log(ROWS, 2, size)).run();
            case CATEGORIES_OF_PROPENSITIES ->
                question.apply(log(ROWS, 2, size))
                        .with(Estimators.is())
                        .estimatePropensities(Models.logistic())
                        .run();
            case CANDIDATES_OF_DR ->
                Vouch.select(log(ROWS, 2, 10))
                        .among(IntStream.range(0, size)
                                .mapToObj(GrowthBenchmark::policy)
                                .toList())
                        .by(Estimators.doublyRobust())
                        .run();
            case ACTIONS_OF_OFFCEM ->
                question.apply(log(ROWS, size, 10))
                        .with(Catalogue.catalogue(Vouch.read(Map.of(
                                                "action",
                                                        IntStream.range(0, size).toArray(),
                                                "kind",
                                                        IntStream.range(0, size)
                                                                .mapToObj(item -> "k" + item % 20)
                                                                .toArray(String[]::new)))
                                        .loadItems())
                                .offCem())
                        .run();
        };
    }

    /** Makes one log and answers one question. */
    static final class Child {
        private Child() {}

        public static void main(String[] arguments) {
            long start = System.nanoTime();
            answer(Job.valueOf(arguments[0]), Integer.parseInt(arguments[1]));
            System.out.printf(
                    Locale.ROOT,
                    "%-26s %8s %8.1f %8.0f%n",
                    arguments[0].toLowerCase(Locale.ROOT).replace('_', ' '),
                    arguments[1],
                    (System.nanoTime() - start) / 1e9,
                    MemoryBenchmark.megabytes("VmHWM"));
        }
    }
}
