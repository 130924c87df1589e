package vouch.api.internal.audit;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.api.AuditReport;
import vouch.api.Vouch;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.core.Range;
import vouch.core.Seeds;
import vouch.environments.Environments;
import vouch.environments.RankingWorld;
import vouch.environments.TabularEnvironment;
import vouch.estimators.Catalogue;
import vouch.estimators.Estimators;
import vouch.estimators.Kernel;
import vouch.estimators.LongHorizons;
import vouch.estimators.Slates;
import vouch.log.Items;
import vouch.log.Log;
import vouch.method.Estimate;
import vouch.method.Estimator;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.policy.RankingPolicies;

/**
 * Audits the intervals of the estimators for slates, catalogues, doses and long horizons, each where its assumption
 * holds. An error is an interval that misses the true value, and power is one that lies above the logging policy's.
 */
public final class CoverageAudit {
    private static final int RESAMPLES = 2_000;
    private static final int SLATES = 500;
    private static final int ROWS = 1_000;
    private static final int EPISODES = 200;
    private static final int ITEMS = 500;
    private static final int CATEGORIES = 10;
    private static final double BANDWIDTH = 0.1;
    private static final double DOSE = 0.5;

    private final int trials;
    private final Settings settings;

    private CoverageAudit(int trials, Settings settings) {
        this.trials = trials;
        this.settings = settings;
    }

    /** Runs each case on this many logs. */
    public static List<AuditReport.Cell> run(int trials, Settings settings) {
        CoverageAudit audit = new CoverageAudit(trials, settings);
        return Stream.concat(
                        Stream.of(RankingWorld.Clicks.values()).map(audit::slates),
                        Stream.of(audit.catalogue(), audit.doses(), audit.smoothedDoses(), audit.longHorizon()))
                .flatMap(List::stream)
                .toList();
    }

    /** A policy with its true value, and that of the logging policy. */
    private record Target(Policy policy, double truth, double logged, Range rewards) {
        Target(Policy policy, double truth, double logged) {
            this(policy, truth, logged, new Range(0, 1));
        }
    }

    /** An estimator's usual bound, with fewer resamples, and a bet if it can have a finite-sample one. */
    private static Stream<Bound> bounds(Estimator estimator) {
        return estimator.name().matches(".*wis|wmips")
                ? Stream.of(Bounds.bootstrap(RESAMPLES))
                : estimator.name().matches("((slate|cascade|position)-)?is|mips")
                        ? Stream.of(Bounds.studentT(), Bounds.betting())
                        : Stream.of(Bounds.studentT());
    }

    private List<AuditReport.Cell> cells(
            String name, int episodes, LongFunction<Log> draw, Target target, List<Estimator> estimators) {
        return Trials.run(name, episodes, trials, settings, seed -> {
            Problem problem = Problem.of(
                    draw.apply(seed),
                    target.policy(),
                    settings.seed(seed).threads(1).rewards(target.rewards()));
            return estimators.stream()
                    .flatMap(estimator -> bounds(estimator).map(bound -> {
                        Estimate estimate = problem.estimate(estimator, bound);
                        Range ends = new Range(
                                estimate.lower().orElse(Double.NEGATIVE_INFINITY),
                                estimate.upper().orElse(Double.POSITIVE_INFINITY));
                        return Trials.Outcome.of(
                                estimator.name() + " with " + bound.name(),
                                estimate.guarantee(),
                                ends,
                                target.truth(),
                                target.logged());
                    }))
                    .toList();
        });
    }

    private List<AuditReport.Cell> slates(RankingWorld.Clicks clicks) {
        RankingWorld world = RankingWorld.ranking(clicks).withSize(6, 3);
        Policy policy = RankingPolicies.plackettLuce(world.appeal(5));
        List<Estimator> all = List.of(
                Slates.slateIs(),
                Slates.slateWis(),
                Slates.cascadeIs(),
                Slates.cascadeWis(),
                Slates.cascadeDr(),
                Slates.positionIs(),
                Slates.positionWis(),
                Slates.pseudoInverse());
        int suited =
                switch (clicks) {
                    case INDEPENDENT -> all.size();
                    case CASCADE -> 5;
                    case COMPETING -> 2;
                };
        return cells(
                "slates, " + clicks.name().toLowerCase(Locale.ROOT) + " clicks",
                SLATES,
                seed -> world.rollouts(Policies.uniform(), SLATES, seed),
                new Target(policy, world.value(policy), world.value(Policies.uniform())),
                all.subList(0, suited));
    }

    /** An item of category c is bought with probability 0.1 + 0.05 c. Its colour is idle, and only SLOPE sees it. */
    private List<AuditReport.Cell> catalogue() {
        Items items = Vouch.read(Map.of(
                        "action",
                        IntStream.range(0, ITEMS).toArray(),
                        "colour",
                        IntStream.range(0, ITEMS)
                                .mapToObj(item -> "c" + item / CATEGORIES % 5)
                                .toArray(String[]::new),
                        "category",
                        IntStream.range(0, ITEMS)
                                .mapToObj(item -> "c" + item % CATEGORIES)
                                .toArray(String[]::new)))
                .loadItems();
        Catalogue catalogue = Catalogue.catalogue(items.only("category"));
        LongFunction<Log> draw = seed -> {
            RandomGenerator random = Seeds.random(seed, "audit", 0);
            int[] actions = random.ints(ROWS, 0, ITEMS).toArray();
            int[] rewards = IntStream.of(actions)
                    .map(item -> random.nextDouble() < 0.1 + 0.05 * (item % CATEGORIES) ? 1 : 0)
                    .toArray();
            return Vouch.read(Map.of("action", actions, "reward", rewards))
                    .actions(items)
                    .loggingUniform()
                    .threads(1)
                    .load();
        };
        Target target = new Target(Policies.epsilonGreedy(Policies.always("9"), 0.2), 0.8 * 0.55 + 0.2 * 0.325, 0.325);
        return cells(
                "500 items in 10 categories",
                ROWS,
                draw,
                target,
                List.of(
                        catalogue.mips(),
                        catalogue.weightedMips(),
                        catalogue.offCem(),
                        Catalogue.catalogue(items).slopeMips()));
    }

    /** Doses are uniform from 0 to 1, and succeed with probability 0.8 − 3 (dose − 0.5)². */
    private static Log doses(long seed) {
        RandomGenerator random = Seeds.random(seed, "audit", 0);
        double[] doses = random.doubles(ROWS).toArray();
        double[] rewards = DoubleStream.of(doses)
                .map(dose -> random.nextDouble() < 0.8 - 3 * Math.pow(dose - DOSE, 2) ? 1 : 0)
                .toArray();
        double[] densities = DoubleStream.generate(() -> 1).limit(ROWS).toArray();
        return Vouch.read(Map.of(
                        "action",
                        doses,
                        "reward",
                        rewards,
                        "propensity",
                        densities,
                        "context",
                        random.doubles(ROWS).toArray()))
                .continuousAction("action")
                .actionsIn(0, 1)
                .threads(1)
                .load();
    }

    private List<AuditReport.Cell> doses() {
        return cells(
                "a dose without noise",
                ROWS,
                CoverageAudit::doses,
                new Target(Policies.always(Double.toString(DOSE)), 0.8, 0.55),
                List.of(Kernel.kernelIs(), Kernel.kernelWis(), Kernel.kernelDr()));
    }

    /** The range ends five bandwidths away, where cutting the noise off no longer shows. */
    private List<AuditReport.Cell> smoothedDoses() {
        Policy policy = Policies.smoothed(Policies.always(Double.toString(DOSE)), BANDWIDTH);
        return cells(
                "the same dose, smoothed",
                ROWS,
                CoverageAudit::doses,
                new Target(policy, 0.8 - 3 * BANDWIDTH * BANDWIDTH, 0.55),
                List.of(Estimators.is(), Estimators.wis()));
    }

    private List<AuditReport.Cell> longHorizon() {
        TabularEnvironment world = Environments.modelWin();
        Policy policy = Policies.epsilonGreedy(world.optimalPolicy(), 0.6);
        return cells(
                "20 steps of ModelWin",
                EPISODES,
                seed -> world.rollouts(Policies.uniform(), EPISODES, seed),
                new Target(policy, world.value(policy), world.value(Policies.uniform()), world.rewards()),
                List.of(LongHorizons.stateMis(), LongHorizons.pairMis(), LongHorizons.drl()));
    }
}
