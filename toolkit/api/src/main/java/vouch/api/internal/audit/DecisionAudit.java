package vouch.api.internal.audit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.api.AuditReport;
import vouch.api.CertifiedLearning;
import vouch.api.Compare;
import vouch.api.LearnThenCertify;
import vouch.api.PolicyComparison;
import vouch.api.Vouch;
import vouch.core.Guarantee;
import vouch.core.Seeds;
import vouch.learning.Learners;
import vouch.log.Log;
import vouch.method.Gain;
import vouch.method.Settings;
import vouch.policy.Policies;
import vouch.policy.Policy;

/**
 * Audits {@link Vouch#compare}, where an error is an interval that misses the true gain, and a tree that is learned and
 * then certified, where it is a certificate although treatment does nothing.
 */
public final class DecisionAudit {
    private static final int SEGMENTS = 10;
    private static final int ROWS = 2_000;
    private static final Policy TREATING = Policies.always("1");
    private static final Policy UNTREATED = Policies.always("0");

    /** @param baseline the true value of action 0 */
    private record Case(String name, int episodes, double baseline, double gain, Function<FieldLogs, Log> draw) {}

    private static final List<Case> CASES = List.of(
            new Case("compare, 30 rows", 30, 0.2, 0.6, logs -> logs.split(30, 0.5, 0.5, 0.2, 0.6)),
            new Case("compare, rare rewards", 5_000, 0.02, 0.015, logs -> logs.split(5_000, 0.5, 0.5, 0.02, 0.015)),
            new Case("compare, a thin arm", 2_000, 0.05, 0.15, logs -> logs.split(2_000, 0.02, 0.02, 0.05, 0.15)),
            new Case("compare, repeated units", 2_000, 0.5, 0.15, logs -> logs.customers(200, true, false)),
            new Case("compare, sampling weights", 2_900, 0.05, 0.015, logs -> logs.downSampled(20_000)),
            new Case(
                    "compare, heavy weights",
                    2_000,
                    0.45,
                    0.1,
                    logs -> logs.targeted(2_000, 3, 4).load()));

    private DecisionAudit() {}

    /** Runs each case on this many logs. */
    public static List<AuditReport.Cell> run(int trials, Settings settings) {
        double delta = settings.delta();
        List<AuditReport.Cell> cells = new ArrayList<>();
        CASES.forEach(tested -> cells.addAll(
                Trials.run(tested.name(), tested.episodes(), trials, settings, seed -> gains(tested, delta, seed))));
        cells.addAll(Trials.run("compare, 10 segments", ROWS, trials, settings, seed -> segments(delta, seed)));
        cells.addAll(Trials.run("learn, a tree of depth 2", ROWS / 2, trials, settings, seed -> trees(delta, seed)));
        return cells;
    }

    private static Compare comparing(Log log, double delta, long seed) {
        return Vouch.compare(log)
                .policy(TREATING)
                .against(UNTREATED)
                .delta(delta)
                .seed(seed)
                .threads(1);
    }

    private static List<Trials.Outcome> gains(Case tested, double delta, long seed) {
        Compare question = comparing(tested.draw().apply(new FieldLogs(seed, true)), delta, seed);
        PolicyComparison declared = question.rewardsIn(0, 1).run();
        PolicyComparison usual = question.run();
        return List.of(
                Trials.Outcome.of(
                        "compare",
                        declared.guarantee(),
                        declared.gain().absolute().ends(),
                        tested.gain(),
                        0),
                Trials.Outcome.of(
                        "compare, no range",
                        usual.guarantee(),
                        usual.gain().absolute().ends(),
                        tested.gain(),
                        0),
                Trials.Outcome.of(
                        "compare, relative",
                        usual.guarantee(),
                        usual.gain().relative().ends(),
                        tested.gain() / tested.baseline(),
                        0));
    }

    /** Treatment adds 0.3 in the first segment alone. An order is worth 10 on average, and 13 after treatment. */
    private static List<Trials.Outcome> segments(double delta, long seed) {
        RandomGenerator random = Seeds.random(seed, "audit", 0);
        int[] groups = random.ints(ROWS, 0, SEGMENTS).toArray();
        int[] actions = random.ints(ROWS, 0, 2).toArray();
        int[] orders = IntStream.range(0, ROWS)
                .map(i -> random.nextDouble() < 0.3 + (groups[i] == 0 ? 0.3 * actions[i] : 0) ? 1 : 0)
                .toArray();
        double[] spend = IntStream.range(0, ROWS)
                .mapToDouble(i -> orders[i] * (10 + 3 * actions[i]) * random.nextExponential())
                .toArray();
        Log log = Vouch.read(
                        Map.of("group", groups, "action", actions, "reward", orders, "orders", orders, "spend", spend))
                .outcomes("spend", "orders")
                .loggingUniform()
                .threads(1)
                .load();
        PolicyComparison result =
                comparing(log, delta, seed).by("group").ratio("spend", "orders").run();
        PolicyComparison.Change ratio = result.changes().get(0);
        return List.of(
                new Trials.Outcome(
                        "compare, any segment",
                        result.guarantee(),
                        result.segments().stream()
                                .anyMatch(segment -> !segment.gain()
                                        .absolute()
                                        .ends()
                                        .contains(segment.name().equals("0") ? 0.3 : 0)),
                        result.segments().get(0).gain().verdict() == Gain.Verdict.BETTER),
                Trials.Outcome.of(
                        "compare, ratio",
                        ratio.estimate().guarantee(),
                        ratio.change().ends(),
                        3,
                        0));
    }

    /** Treatment adds the effect where the first of three features is positive, and takes it away elsewhere. */
    private static Log responses(double effect, long seed) {
        RandomGenerator random = Seeds.random(seed, "audit", effect == 0 ? 0 : 1);
        int rows = ROWS / 2;
        Map<String, double[]> columns = new TreeMap<>();
        IntStream.range(0, 3)
                .forEach(j -> columns.put(
                        "context_" + j,
                        random.ints(rows, -10, 10).mapToDouble(x -> x + 0.5).toArray()));
        double[] first = Objects.requireNonNull(columns.get("context_0"));
        double[] actions = random.ints(rows, 0, 2).asDoubleStream().toArray();
        columns.put("action", actions);
        columns.put(
                "reward",
                IntStream.range(0, rows)
                        .mapToDouble(
                                i -> random.nextDouble() < 0.5 + actions[i] * effect * Math.signum(first[i]) ? 1 : 0)
                        .toArray());
        return Vouch.read(columns).loggingUniform().threads(1).load();
    }

    private static List<Trials.Outcome> trees(double delta, long seed) {
        List<LearnThenCertify> questions = DoubleStream.of(0, 0.25)
                .mapToObj(effect -> Vouch.learn(responses(effect, seed))
                        .with(Learners.policyTree(2))
                        .thenCertify()
                        .against(UNTREATED)
                        .delta(delta)
                        .seed(seed)
                        .threads(1))
                .toList();
        BiFunction<String, UnaryOperator<LearnThenCertify>, Trials.Outcome> outcome = (method, asked) -> {
            CertifiedLearning useless = asked.apply(questions.get(0)).run();
            CertifiedLearning useful = asked.apply(questions.get(1)).run();
            Guarantee strongest = Collections.min(List.of(
                    useless.certification().guarantee(), useful.certification().guarantee()));
            return new Trials.Outcome(method, strongest, useless.isCertified(), useful.isCertified());
        };
        return List.of(
                outcome.apply("learn", question -> question.rewardsIn(0, 1)),
                outcome.apply("learn, no range", question -> question));
    }
}
