package vouch.repro.liu;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.rank.Percentile;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import vouch.bounds.Sample;
import vouch.core.Range;
import vouch.environments.Environments;
import vouch.environments.ExogenousTask;
import vouch.estimators.Estimators;
import vouch.learning.Learners;
import vouch.log.Log;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.neural.Neural;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.repro.Checkpoints;
import vouch.repro.Claim;
import vouch.repro.Finding;
import vouch.repro.Lead;
import vouch.repro.Study;
import vouch.repro.Trials;
import vouch.simulation.Endogenous;

/** What replaying the logged traces is good for: evaluation, and training online learners. */
final class TraceClaims {
    private static final Claim UNIFORM = Claim.onPaperTask(
            8,
            "Section 5.5.3",
            "Selling at random earns about 5",
            "About 5",
            "Within 0.1.",
            "Explosive price processes are drawn again.");
    private static final Claim ERROR = Claim.onSubstitute(
            10,
            "Figure 5.4",
            "The replay's error falls with the traces and rises with the impact",
            "About linear in the impact, and inversely proportional to the traces",
            "In both tasks, without impact the 90th percentile falls with a log-log slope of −0.5 ± 0.15. "
                    + "With the most traces its correlation with the impact is at least 0.9.",
            "The policy is a fixed rule: sell five above a price of 0.55 or near the end, or order up to "
                    + "the last demand plus 2. The 90 logs are 45 from each scripted logger, on one price process.");
    private static final Claim ONLINE = Claim.onSubstitute(
                    11,
                    "Figure 5.5",
                    "FQI-AIR converges sooner and higher than online learners in the replay",
                    "Within a few sweeps",
                    "In both tasks it beats both online learners, after 10 sweeps and after 100.",
                    Trainers.SMALLER
                            + " A sweep is 10,000 transitions. Policy iteration is SARSA on tiles, and "
                            + "the actor-critic is "
                            + "PPO with one pass a round.")
            .revised(Trainers.OWN_RATE);

    private static final List<Double> IMPACTS = List.of(0.0, 0.05, 0.1, 0.2, 0.4);
    private static final List<String> LEARNERS = List.of("FQI-AIR", "policy iteration", "actor-critic");
    private static final int POINTS = 10;

    private TraceClaims() {}

    static void run(Study study) {
        Sample sold = study.trials("uniform selling", study.size("selling.trials", 2, 100, 100), seed -> new double[] {
                    Environments.orderExecution(0, seed)
                            .returns(Policies.uniform(), study.size("selling.episodes", 1, 100, 1_000), seed)
                            .mean()
                })
                .column(0);
        study.judge(
                UNIFORM,
                Trials.describe(sold),
                Finding.all(List.of(Lead.above(sold, 4.9), Lead.below(sold, 5.1))),
                null);
        errors(study);
        online(study);
    }

    private static Policy rule(Market market) {
        return Policies.choosing(state -> market == Market.EXECUTION
                ? (state.number("price") > 0.55 || state.number("time") >= 98 ? 5 : 0)
                : (int) Math.max(0, Math.min(10, state.number("demand") + 2 - state.number("stock"))));
    }

    /** The 90th percentile of the error, for each number of traces. */
    private static double[] percentiles(Study study, Market market, double impact, List<Integer> sizes) {
        ExogenousTask task = market.task(impact, study.seed("replayed prices"));
        String label = "replay of " + market.title + " " + impact;
        double truth = study.trials(
                        label + " truth", study.size("traces.truthTrials", 1, 20, 20), seed -> new double[] {
                            task.returns(rule(market), study.size("traces.truthEpisodes", 1, 1_000, 10_000), seed)
                                    .mean()
                        })
                .column(0)
                .mean();
        Trials estimates = study.trials(label, study.size("traces.logs", 2, 90, 90), seed -> {
            Log log = task.rollouts(
                    seed % 2 == 0 ? market.random() : market.constant(), sizes.get(sizes.size() - 1), seed);
            return sizes.stream()
                    .mapToDouble(size -> Estimators.replay(task.endogenous())
                            .estimate(Problem.of(
                                    log.select(IntStream.range(0, size).toArray()),
                                    rule(market),
                                    Settings.defaults().seed(seed).threads(1)))
                            .value()
                            .orElseThrow())
                    .toArray();
        });
        return IntStream.range(0, sizes.size())
                .mapToDouble(i -> new Percentile(90)
                        .evaluate(DoubleStream.of(estimates.column(i).values())
                                .map(value -> Math.abs(value - truth))
                                .toArray()))
                .toArray();
    }

    private static void errors(Study study) {
        List<Integer> sizes = study.isSmoke() ? List.of(1, 2) : List.of(1, 5, 25, 100, 200);
        List<String> lines = new ArrayList<>();
        boolean met = true;
        for (Market market : Market.values()) {
            SimpleRegression byTraces = new SimpleRegression();
            SimpleRegression byImpact = new SimpleRegression();
            for (double impact : IMPACTS.subList(0, study.size("traces.impacts", 2, 5, 5))) {
                double[] errors = percentiles(study, market, impact, sizes);
                for (int i = 0; i < errors.length; i++) {
                    study.plot(
                            "replay-error", "task,impact,traces,error", market.title, impact, sizes.get(i), errors[i]);
                    if (impact == 0) {
                        byTraces.addData(Math.log(sizes.get(i)), Math.log(errors[i]));
                    }
                }
                byImpact.addData(impact, errors[errors.length - 1]);
            }
            lines.add(String.format(
                    Locale.ROOT,
                    "%s: slope %.2f, correlation %.2f",
                    market.title,
                    byTraces.getSlope(),
                    byImpact.getR()));
            met &= Math.abs(byTraces.getSlope() + 0.5) <= 0.15 && byImpact.getR() >= 0.9;
        }
        study.judge(ERROR, String.join("; ", lines), met);
    }

    /** Each learner's scores along its run, and then that of uniform actions. */
    private static double[] curves(Study study, Market market, long seed) {
        Trainers trainers = market.trainers(study, 0, seed);
        Endogenous rule = trainers.task().endogenous();
        Log log = trainers.task().rollouts(market.random(), study.size("online.episodes", 2, 100, 100), seed);
        Practice practice = new Practice(rule.replaying(log), log);
        int sweeps = study.size("online.sweeps", 1, 100, 100);
        Range[] ranges = Stream.generate(() -> new Range(-6, 6))
                .limit(log.states().width())
                .toArray(Range[]::new);
        Stream<Learner> online = Stream.of(
                Learners.sarsa()
                        .tiles(study.size("online.tilings", 1, 8, 8), ranges)
                        .episodes(sweeps * log.episodes()),
                Neural.ppo()
                        .device("jvm")
                        .network(Neural.mlp(32, 32))
                        .learningRate(2e-3)
                        .rewardScale(trainers.rewardScale())
                        .batchSize(log.steps())
                        .epochs(1, 128)
                        .updates(sweeps));
        return Stream.of(
                        Stream.of(Checkpoints.all(
                                Learners.fqiAir(rule)
                                        .sampled(trainers.fqi().updates(sweeps * log.steps() / 128), 10 * log.steps()),
                                trainers.lesson(log))),
                        online.map(
                                learner -> Checkpoints.all(
                                                learner,
                                                Lesson.of(practice).discount(1).seed(seed))
                                        .stream()
                                        .map(policy -> practice.deployed(Policies.withoutNoise(policy)))
                                        .toList()))
                .flatMap(runs -> runs)
                .flatMapToDouble(run -> DoubleStream.concat(
                        IntStream.rangeClosed(1, POINTS)
                                .map(point -> (point * run.size() - 1) / POINTS)
                                .mapToDouble(at -> trainers.score(run.get(at))),
                        DoubleStream.of(trainers.score(Policies.uniform()))))
                .toArray();
    }

    private static void online(Study study) {
        List<String> lines = new ArrayList<>();
        List<Lead> leads = new ArrayList<>();
        for (Market market : Market.values()) {
            Trials trials = study.trials(
                    "online in " + market.title,
                    study.size("online.runs", 1, 6, 30),
                    seed -> curves(study, market, seed));
            ToDoubleBiFunction<Integer, Integer> at = (learner, point) ->
                    trials.column(learner * (POINTS + 1) + point).mean();
            double uniform = at.applyAsDouble(0, POINTS);
            for (int point : new int[] {0, POINTS - 1}) {
                IntStream.of(1, 2)
                        .forEach(learner -> leads.add(
                                Lead.paired(trials.column(point), trials.column(learner * (POINTS + 1) + point))));
            }
            List<String> parts = new ArrayList<>();
            for (int learner = 0; learner < LEARNERS.size(); learner++) {
                for (int point = 0; point < POINTS; point++) {
                    study.plot(
                            "online",
                            "task,learner,sweeps,return",
                            market.title,
                            LEARNERS.get(learner),
                            10 * (point + 1),
                            at.applyAsDouble(learner, point));
                }
                parts.add(String.format(
                        Locale.ROOT,
                        "%s %.4g and %.4g",
                        LEARNERS.get(learner),
                        at.applyAsDouble(learner, 0),
                        at.applyAsDouble(learner, POINTS - 1)));
            }
            lines.add(String.format(
                    Locale.ROOT, "In %s: %s, uniform %.4g", market.title, String.join(", ", parts), uniform));
        }
        study.judge(
                ONLINE,
                "After 10 and 100 sweeps. " + String.join(". ", lines),
                Finding.all(leads),
                "Our actor-critic is PPO, which is stronger than the plain one that the thesis names.");
    }
}
