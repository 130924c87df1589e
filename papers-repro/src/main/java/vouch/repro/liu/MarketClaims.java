package vouch.repro.liu;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import vouch.bounds.Sample;
import vouch.core.Seeds;
import vouch.log.Log;
import vouch.policy.Policy;
import vouch.repro.Claim;
import vouch.repro.Finding;
import vouch.repro.Lead;
import vouch.repro.Study;
import vouch.repro.Trials;

/** FQI-AIR against learners that do not know the split, for three loggers. */
final class MarketClaims {
    private static final String SMALLER = Trainers.SMALLER
            + " Logs have 1, 10 or 100 episodes, and the smallest gets a quarter of the updates. CQL and MBS-QI "
            + "take the better of two settings, and MBS-QI regresses linearly at each step.";
    private static final Claim EXACT = Claim.onSubstitute(
                    7,
                    "Figure 5.2",
                    "Where actions have no impact, FQI-AIR leads for every logger",
                    "It leads throughout. CQL and IQL fail under the constant seller, and in inventory MBS-QI "
                            + "leads FQI only on DQN's log",
                    "In both tasks and for every logger, averaged over the sizes, it beats each of the four baselines.",
                    SMALLER)
            .revised(Trainers.OWN_RATE);
    private static final Claim IMPACT = Claim.onSubstitute(
                    9,
                    "Figure 5.3",
                    "With an impact of 0.8 every method drops, and FQI-AIR still leads",
                    "Except in inventory on DQN's log",
                    "With that one exception it beats each baseline, averaged over the sizes. Averaged "
                            + "over the loggers at 100 episodes, every method earns less than without impact.",
                    SMALLER + " A sale lowers the price for good.")
            .revised(Trainers.OWN_RATE);

    private static final List<String> LOGGERS = List.of("random", "constant", "DQN");
    private static final List<String> METHODS = List.of("FQI-AIR", "FQI", "MBS-QI", "CQL", "IQL", "logger");
    private static final List<String> BASELINES = METHODS.subList(1, 5);
    private static final double LARGE = 0.8;

    private record Cell(Market market, double impact, String logger, int episodes) {
        @Override
        public String toString() {
            return market.title + " with " + episodes + " " + logger + " episodes";
        }
    }

    private final Study study;
    private final List<Integer> sizes;
    private final Map<Cell, Trials> cells = new LinkedHashMap<>();

    private MarketClaims(Study study) {
        this.study = study;
        this.sizes = study.isPaperScale()
                ? List.of(1, 5, 10, 25, 50, 100, 200)
                : List.of(1, 10, 100).subList(0, study.size("markets.sizes", 1, 3, 3));
    }

    static void run(Study study) {
        MarketClaims claims = new MarketClaims(study);
        for (Market market : Market.values()) {
            DoubleStream.of(0, LARGE).forEach(impact -> claims.measure(market, impact));
        }
        claims.exact();
        claims.impact();
    }

    private DoubleStream scores(Market market, Trainers trainers, Policy logger, int episodes) {
        Log log = trainers.task().rollouts(logger, episodes, Seeds.derive(trainers.seed(), "log", 0));
        Log ended = Trainers.ended(log);
        boolean full = study.isPaperScale();
        return DoubleStream.of(
                trainers.score(trainers.learn(trainers.air(trainers.task().endogenous()), log)),
                trainers.score(trainers.learn(trainers.fqi(), ended)),
                trainers.bestOf(Stream.of(2e-3, 1e-4, 1e-3, 5e-5)
                        .limit(study.size("markets.thresholds", 1, 2, 4))
                        .map(threshold -> market.mbsQi(threshold)
                                .learn(trainers.lesson(ended))
                                .policy())),
                trainers.bestOf(Stream.of(0.1, 1.0, 0.5, 5.0)
                        .limit(study.size("markets.cqlWeights", 1, 2, 4))
                        .map(weight -> trainers.learn(trainers.cql(weight), ended))),
                trainers.bestOf((full
                                ? Stream.of(0.7, 0.8, 0.9)
                                        .flatMap(level -> Stream.of(1, 3, 10)
                                                .map(trainers.iql().expectile(level)::beta))
                                : Stream.of(trainers.iql()))
                        .map(learner -> trainers.learn(learner, ended))),
                trainers.score(logger));
    }

    private void measure(Market market, double impact) {
        Trials trials =
                study.trials(market.title + " " + impact, market.title, study.size("markets.runs", 1, 6, 30), seed -> {
                    Trainers trainers = market.trainers(study, impact, seed);
                    return Stream.of(
                                    market.random(),
                                    market.constant(),
                                    trainers.dqn(trainers.task()
                                            .rollouts(
                                                    market.random(),
                                                    study.size("markets.loggerEpisodes", 1, 20, 20),
                                                    seed)))
                            .flatMapToDouble(logger -> sizes.stream()
                                    .flatMapToDouble(episodes -> scores(
                                            market,
                                            episodes == 1 ? trainers.lasting(0.25) : trainers,
                                            logger,
                                            episodes)))
                            .toArray();
                });
        int first = 0;
        for (String logger : LOGGERS) {
            for (int episodes : sizes) {
                Cell cell = new Cell(market, impact, logger, episodes);
                cells.put(cell, trials.columns(first, first + METHODS.size()));
                first += METHODS.size();
                METHODS.forEach(method -> study.plot(
                        "markets",
                        "task,impact,logger,method,episodes,return",
                        market.title,
                        impact,
                        logger,
                        method,
                        episodes,
                        returns(cell, method).mean()));
            }
        }
    }

    private Sample returns(Cell cell, String method) {
        return Objects.requireNonNull(cells.get(cell)).column(METHODS.indexOf(method));
    }

    private Cell hundred(Market market, double impact, String logger) {
        return new Cell(market, impact, logger, sizes.contains(100) ? 100 : 1);
    }

    /** FQI-AIR's lead over each baseline in each task and for each logger, averaged over the sizes. */
    private Map<String, Sample> leads(double impact, BiPredicate<Market, String> counts) {
        Map<String, Sample> leads = new LinkedHashMap<>();
        for (Market market : Market.values()) {
            LOGGERS.stream()
                    .filter(logger -> counts.test(market, logger))
                    .forEach(logger -> BASELINES.forEach(method -> leads.put(
                            method + " in " + market.title + " on the " + logger + " log",
                            Trials.averaged(sizes.stream()
                                    .map(size -> new Cell(market, impact, logger, size))
                                    .map(cell -> returns(cell, "FQI-AIR").minus(returns(cell, method)))))));
        }
        return leads;
    }

    private static String told(Map<String, Sample> leads) {
        List<String> behind = leads.entrySet().stream()
                .filter(lead -> lead.getValue().mean() <= 0)
                .map(lead ->
                        lead.getKey() + " by " + Trials.describe(lead.getValue().negated()))
                .toList();
        return "Its mean is the higher in " + (leads.size() - behind.size()) + " of " + leads.size() + " comparisons"
                + (behind.isEmpty() ? "" : ". It trails " + String.join(", ", behind));
    }

    private static String listed(ToDoubleFunction<String> value) {
        return METHODS.subList(0, 5).stream()
                .map(method -> String.format(Locale.ROOT, "%s %.4g", method, value.applyAsDouble(method)))
                .collect(Collectors.joining(", "));
    }

    private void exact() {
        Map<String, Sample> leads = leads(0, (market, logger) -> true);
        ToDoubleFunction<String> cautionPays = logger ->
                returns(hundred(Market.INVENTORY, 0, logger), "MBS-QI").mean()
                        - returns(hundred(Market.INVENTORY, 0, logger), "FQI").mean();
        study.judge(
                EXACT,
                String.format(
                        Locale.ROOT,
                        "%s. With 100 episodes of the constant seller: %s. In inventory MBS-QI leads FQI "
                                + "by %.1f on DQN's log, and by %.1f on the random one",
                        told(leads),
                        listed(method -> returns(hundred(Market.EXECUTION, 0, "constant"), method)
                                .mean()),
                        cautionPays.applyAsDouble("DQN"),
                        cautionPays.applyAsDouble("random")),
                Finding.all(leads.values().stream().map(Lead::of).toList()),
                null);
    }

    private Sample drop(Market market, String method) {
        return Trials.averaged(LOGGERS.stream()
                .map(logger -> returns(hundred(market, 0, logger), method)
                        .minus(returns(hundred(market, LARGE, logger), method))));
    }

    private void impact() {
        Map<String, Sample> leads =
                leads(LARGE, (market, logger) -> market != Market.INVENTORY || !logger.equals("DQN"));
        study.judge(
                IMPACT,
                told(leads)
                        + Stream.of(Market.values())
                                .map(market -> ". Drops in " + market.title + ": "
                                        + listed(method -> drop(market, method).mean()))
                                .collect(Collectors.joining()),
                Finding.all(Stream.concat(
                                leads.values().stream(),
                                Stream.of(Market.values())
                                        .flatMap(market ->
                                                METHODS.subList(0, 5).stream().map(method -> drop(market, method))))
                        .map(Lead::of)
                        .toList()),
                String.format(
                        Locale.ROOT,
                        "FQI-AIR takes the logger's own mark on the prices for their natural course, "
                                + "which learners of the logged transitions do not. In order execution it "
                                + "earns %.2f from the constant seller's log, whose prices bear no such "
                                + "mark, and %.2f from the random one.",
                        returns(hundred(Market.EXECUTION, LARGE, "constant"), "FQI-AIR")
                                .mean(),
                        returns(hundred(Market.EXECUTION, LARGE, "random"), "FQI-AIR")
                                .mean()));
    }
}
