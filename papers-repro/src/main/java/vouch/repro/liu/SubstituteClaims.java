package vouch.repro.liu;

import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import vouch.bounds.Sample;
import vouch.core.Seeds;
import vouch.datasets.Datasets;
import vouch.environments.Environments;
import vouch.log.Log;
import vouch.method.Regressor;
import vouch.neural.Neural;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.repro.Claim;
import vouch.repro.Finding;
import vouch.repro.Lead;
import vouch.repro.Study;
import vouch.repro.Trials;
import vouch.simulation.Endogenous;

/** The two applications, on synthetic prices and on a surrogate of the car. */
final class SubstituteClaims {
    private static final String SUBSTITUTES = Trainers.SMALLER
            + " Synthetic prices substitute for Bitcoin's, with 100 episodes. The car is our surrogate, logged once "
            + "on each of ten real cycles and tested on twelve, and learners give it a discount "
            + "of 0.99.";
    private static final Claim APPLIED = Claim.onSubstitute(
                    12,
                    "Figure 5.6",
                    "FQI-AIR beats FQI, CQL and IQL in both applications",
                    "Bars",
                    "It beats all three in both.",
                    SUBSTITUTES)
            .revised(Trainers.OWN_RATE);
    private static final Claim LEARNED = Claim.onSubstitute(
                    13,
                    "Figure 5.7",
                    "A learned endogenous rule is good enough, and better than learning everything",
                    "Curves",
                    "FQI-AIR beats the model with the true rule, and itself with a learned rule. With "
                            + "that rule it still beats IQL and the wholly learned model. With a rule "
                            + "from 500 random episodes it comes within 10%.",
                    SUBSTITUTES)
            .revised(Trainers.OWN_RATE);

    private static final List<String> METHODS =
            List.of("FQI-AIR", "FQI", "CQL", "IQL", "logger", "FQI-AIR with 5 times the updates");
    private static final List<String> MODELS = List.of(
            "FQI-AIR",
            "model with the true rule",
            "learned rule",
            "all learned",
            "IQL on 500 episodes",
            "rule from 500 episodes");
    private static final int LOGGED_CYCLES = 10;

    private final Study study;
    private final List<double[]> cycles;

    private SubstituteClaims(Study study) {
        this.study = study;
        Table table = Datasets.driveCycles().table();
        StringColumn names = table.stringColumn("cycle");
        this.cycles = names.asList().stream()
                .distinct()
                .map(name -> DoubleStream.of(table.where(names.isEqualTo(name))
                                .numberColumn("speed_mps")
                                .asDoubleArray())
                        .limit(study.size("car.seconds", 5, 10_000, 10_000))
                        .toArray())
                .toList();
    }

    static void run(Study study) {
        SubstituteClaims claims = new SubstituteClaims(study);
        int runs = study.size("applications.runs", 1, 6, 30);
        Trials coin = study.trials("coin", runs, claims::coin);
        Trials car = study.trials("car", runs, seed -> claims.new Car(seed).scores());

        study.judge(
                APPLIED,
                "Coin: " + claims.report("coin", METHODS, coin) + ". Car: " + claims.report("car", METHODS, car),
                Finding.all(Stream.of(coin, car)
                        .flatMap(trials ->
                                Stream.of(1, 2, 3).map(other -> Lead.paired(trials.column(0), trials.column(other))))
                        .toList()),
                null);
        Trials models = car.columns(METHODS.size(), METHODS.size() + MODELS.size());
        Sample air = models.column(0);
        Sample learned = models.column(2);
        study.judge(
                LEARNED,
                claims.report("car's models", MODELS, models),
                Finding.all(List.of(
                        Lead.paired(air, models.column(1)),
                        Lead.paired(air, learned),
                        Lead.paired(learned, models.column(3)),
                        Lead.paired(learned, models.column(4)),
                        Lead.paired(models.column(5), air).plus(0.1 * Math.abs(air.mean())))),
                String.format(
                        Locale.ROOT,
                        "Only %.1f%% and %.1f%% of the rows behind the two learned rules have a charge "
                                + "below 0.55, so they hardly see what an empty battery costs.",
                        100 * car.column(METHODS.size() + MODELS.size()).mean(),
                        100 * car.column(METHODS.size() + MODELS.size() + 1).mean()));
    }

    private String report(String task, List<String> methods, Trials trials) {
        return methods.stream()
                .map(method -> {
                    Sample returns = trials.column(methods.indexOf(method));
                    DoubleStream.of(returns.values())
                            .forEach(value -> study.plot("applications", "task,method,return", task, method, value));
                    return method + " " + Trials.describe(returns);
                })
                .collect(Collectors.joining(", "));
    }

    private static double[] contest(
            Trainers trainers, Endogenous rule, Log log, Policy logger, ToDoubleFunction<Policy> score) {
        Log ended = Trainers.ended(log);
        return new double[] {
            score.applyAsDouble(trainers.learn(trainers.air(rule), log)),
            score.applyAsDouble(trainers.learn(trainers.fqi(), ended)),
            DoubleStream.of(0.1, 1)
                    .map(weight -> score.applyAsDouble(trainers.learn(trainers.cql(weight), ended)))
                    .max()
                    .orElseThrow(),
            score.applyAsDouble(trainers.learn(trainers.iql(), ended)),
            score.applyAsDouble(logger),
            score.applyAsDouble(trainers.learn(trainers.lasting(5).air(rule), log))
        };
    }

    private double[] coin(long seed) {
        Trainers trainers = new Trainers(study, Environments.coinSale(), 1, 0.1, seed);
        Policy logger = trainers.dqn(trainers.task()
                .rollouts(Market.EXECUTION.random(), study.size("bitcoin.loggerEpisodes", 1, 20, 20), seed));
        return contest(
                trainers,
                trainers.task().endogenous(),
                trainers.task()
                        .rollouts(logger, study.size("bitcoin.episodes", 1, 100, 100), Seeds.derive(seed, "log", 0)),
                logger,
                trainers::score);
    }

    /** The share of the rows whose charge is clearly below the range that goes unpunished. */
    private static double lowShare(Log log) {
        return IntStream.range(0, log.steps())
                        .filter(row -> log.state(row).number("charge") < 0.55)
                        .count()
                / (double) log.steps();
    }

    private Log driven(int cycle, Policy policy, int episodes, long seed) {
        return Environments.hybridCar(List.of(cycles.get(cycle))).rollouts(policy, episodes, seed);
    }

    /** One run's logger and logs. */
    private final class Car {
        private final long seed;
        private final Trainers trainers;
        private final Policy logger;
        private final Endogenous rule;
        private final Log mixed;
        private final Log tried;
        private final int many = study.size("car.episodes", 1, 500, 500);

        Car(long seed) {
            this.seed = seed;
            trainers = new Trainers(study, Environments.hybridCar(cycles.subList(0, LOGGED_CYCLES)), 0.99, 0.02, seed);
            logger = trainers.dqn(trainers.task().rollouts(Policies.uniform(), 5, seed));
            rule = trainers.task()
                    .endogenous()
                    .feature(
                            "charge",
                            IntStream.rangeClosed(90, 180)
                                    .mapToDouble(i -> i / 200.0)
                                    .toArray());
            mixed = withFirst(Policies.uniform(), 1);
            tried = driven(0, Policies.uniform(), many, seed);
        }

        private double score(Policy policy) {
            return IntStream.range(0, cycles.size())
                    .mapToDouble(cycle -> driven(cycle, policy, 1, seed).discountedReturn(0, 1))
                    .average()
                    .orElseThrow();
        }

        private Log withFirst(Policy first, int times) {
            return Trainers.ended(IntStream.range(0, LOGGED_CYCLES)
                    .mapToObj(cycle -> driven(cycle, cycle == 0 ? first : logger, times, seed))
                    .toArray(Log[]::new));
        }

        /** The scores of {@link #MODELS}. */
        private DoubleStream models() {
            Regressor network = Neural.network()
                    .device("jvm")
                    .network(Neural.mlp(study.size("endogenous.width", 4, 64, 128)))
                    .batchSize(study.size("endogenous.batchSize", 4, 128, 128))
                    .learningRate(1e-2)
                    .updates(study.size("endogenous.updates", 1, 5_000, 50_000));
            Endogenous guessed = rule.learned(mixed, network, seed);
            return Stream.of(
                            trainers.learn(trainers.air(rule), mixed),
                            trainers.learn(trainers.air(rule).forecasting(network), mixed),
                            trainers.learn(trainers.air(guessed), mixed),
                            trainers.learn(trainers.air(guessed).forecasting(network), mixed),
                            trainers.learn(
                                    trainers.iql(), withFirst(Policies.uniform(), Math.max(1, many / LOGGED_CYCLES))),
                            trainers.learn(trainers.air(rule.learned(tried, network, seed)), mixed))
                    .mapToDouble(this::score);
        }

        double[] scores() {
            return Stream.of(
                            DoubleStream.of(contest(trainers, rule, withFirst(logger, 1), logger, this::score)),
                            models(),
                            DoubleStream.of(lowShare(mixed), lowShare(tried)))
                    .flatMapToDouble(values -> values)
                    .toArray();
        }
    }
}
