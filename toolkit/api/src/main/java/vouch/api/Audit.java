package vouch.api;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.api.internal.audit.CoverageAudit;
import vouch.api.internal.audit.DecisionAudit;
import vouch.api.internal.audit.FieldAudit;
import vouch.api.internal.audit.SearchAudit;
import vouch.api.internal.audit.SelectionAudit;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.core.Guarantee;
import vouch.core.Parallel;
import vouch.core.Provenance;
import vouch.core.Range;
import vouch.core.Rate;
import vouch.core.Seeds;
import vouch.core.Text;
import vouch.core.internal.Check;
import vouch.core.internal.Internal;
import vouch.estimators.EstimatorNames;
import vouch.estimators.Estimators;
import vouch.log.Log;
import vouch.method.Diagnostics;
import vouch.method.Estimate;
import vouch.method.EstimatorBound;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.safety.Baseline;
import vouch.safety.SafetyTest;
import vouch.safety.internal.AuditCase;
import vouch.safety.internal.SequentialTest;

/**
 * The question "how often does this bound err?". Each trial draws a log from a case with a known truth and runs the
 * real safety test on it, once for each bound. By default it also audits the defaults, on logs with units, weights and
 * faults too, and the monitor, selection, the methods of {@link Vouch#improve}, comparisons, learned trees and the
 * intervals of the estimators that rest on an assumption. Immutable.
 */
public final class Audit {
    @Internal
    public static final String DEFAULT = "default";

    @Internal
    public static final String UNDECLARED = "default, no range";

    private static final int RESAMPLES = 2_000;
    private static final int BATCHES = 10;

    /** What is audited besides some bounds. */
    private enum Part {
        DEFAULTS,
        SEARCHES,
        DECISIONS,
        ESTIMATORS
    }

    private final List<Bound> bounds;
    private final Set<Part> parts;
    private final int trials;
    private final Settings settings;

    Audit() {
        this(usualBounds(), EnumSet.allOf(Part.class), 10_000, Settings.defaults());
    }

    private Audit(List<Bound> bounds, Set<Part> parts, int trials, Settings settings) {
        this.parts = parts;
        this.bounds = bounds;
        this.trials = trials;
        this.settings = settings;
    }

    private static List<Bound> usualBounds() {
        Map<String, Bound> cheaper = Map.of("bootstrap", Bounds.bootstrap(RESAMPLES), "bca", Bounds.bca(RESAMPLES));
        return EstimatorNames.bounds().stream()
                .map(bound -> cheaper.getOrDefault(bound.name(), bound))
                .toList();
    }

    /**
     * Audits only these bounds, which may be your own. By default they are all the built-in ones, with 2,000 resamples.
     */
    public Audit of(Bound... chosen) {
        Check.atLeast(1, chosen.length, "The number of bounds");
        return new Audit(List.of(chosen), Set.of(), trials, settings);
    }

    /** Audits only the defaults of the safety test, and the false alarms of its checks. */
    public Audit ofDefaults() {
        return new Audit(List.of(), Set.of(Part.DEFAULTS), trials, settings);
    }

    /** Audits only {@link Vouch#compare}, and the verdict on a learned tree. */
    public Audit ofDecisions() {
        return new Audit(List.of(), Set.of(Part.DECISIONS), trials, settings);
    }

    /** Audits only the intervals of the estimators for slates, catalogues, doses and long horizons. */
    public Audit ofEstimators() {
        return new Audit(List.of(), Set.of(Part.ESTIMATORS), trials, settings);
    }

    private boolean hasDefaults() {
        return parts.contains(Part.DEFAULTS);
    }

    /** Sets the number of logs for each textbook case, 10,000 by default. The others get a tenth as many. */
    public Audit trials(int count) {
        return new Audit(bounds, parts, Check.atLeast(1, count, "The number of trials"), settings);
    }

    /** Sets the probability of error that the bounds promise, 0.05 by default. */
    public Audit delta(double probability) {
        return new Audit(bounds, parts, trials, settings.delta(probability));
    }

    /** Sets the seed, 1 by default. */
    public Audit seed(long seed) {
        return new Audit(bounds, parts, trials, settings.seed(seed));
    }

    /** Sets the number of threads. It changes no result. */
    public Audit threads(int count) {
        return new Audit(bounds, parts, trials, settings.threads(count));
    }

    /** Runs the trials in parallel. */
    public AuditReport run() {
        List<AuditReport.Cell> cells = new ArrayList<>();
        List<AuditReport.Alarm> alarms = new ArrayList<>();
        if (hasDefaults() || !bounds.isEmpty()) {
            AuditCase.all().forEach(tested -> run(tested, cells, alarms));
        }
        if (hasDefaults()) {
            FieldAudit.run(Math.max(1, trials / 10), settings, cells, alarms);
        }
        if (parts.contains(Part.SEARCHES)) {
            cells.addAll(SearchAudit.run(Math.max(1, trials / 10), settings));
            cells.addAll(SelectionAudit.run(Math.max(1, trials / 10), settings));
        }
        if (parts.contains(Part.DECISIONS)) {
            cells.addAll(DecisionAudit.run(Math.max(1, trials / 10), settings));
        }
        if (parts.contains(Part.ESTIMATORS)) {
            cells.addAll(CoverageAudit.run(Math.max(1, trials / 10), settings));
        }
        Map<String, String> used = new TreeMap<>(Map.of(
                "trials",
                Integer.toString(trials),
                "delta",
                Text.exact(settings.delta()),
                "bounds",
                Text.list(bounds.stream().map(Bound::name).toList())));
        String fingerprint = AuditCase.all().get(0).draw(settings).log().fingerprint();
        return new AuditReport(
                cells,
                alarms,
                settings.delta(),
                new Provenance("audit cases", fingerprint, used, settings.seed(), Vouch.version()));
    }

    /** A method, and the bound with which it would certify. */
    private record Method(String name, Guarantee guarantee, ToDoubleFunction<Problem> lower) {}

    /** For each method, how far its bound lies above the truth. */
    private record Trial(List<Double> margins, boolean alarm) {}

    private List<Method> methods(AuditCase tested) {
        List<Method> methods = new ArrayList<>();
        bounds.forEach(bound -> methods.add(
                new Method(bound.name(), bound.guarantee(), problem -> lower(problem, tested.tie(), bound))));
        if (hasDefaults()) {
            BiFunction<Problem, Range, Problem> declaring = (problem, range) -> Problem.of(
                    problem.log(),
                    problem.policy(),
                    problem.settings().maxWeight(Double.POSITIVE_INFINITY).rewards(range));
            methods.add(new Method(
                    DEFAULT,
                    Guarantee.FINITE_SAMPLE,
                    problem -> lower(declaring.apply(problem, problem.settings().rewards()), tested.tie(), null)));
            methods.add(new Method(
                    UNDECLARED,
                    Guarantee.ASYMPTOTIC,
                    problem -> lower(declaring.apply(problem, Range.ALL), tested.tie(), null)));
        }
        if (parts.contains(Part.SEARCHES) && !tested.isSorted()) {
            methods.add(new Method("monitor", Guarantee.FINITE_SAMPLE, problem -> monitored(problem, tested.tie())));
        }
        return methods;
    }

    /** A bound that has lost its guarantee certifies nothing. One that never had any is judged as it stands. */
    private static double lower(Problem problem, Baseline baseline, @Nullable Bound bound) {
        Estimate estimate = SafetyTest.run(
                        problem,
                        baseline,
                        bound instanceof EstimatorBound own ? own.estimator() : Estimators.is(),
                        bound)
                .estimate();
        return estimate.guarantee() == Guarantee.NONE && (bound == null || bound.guarantee() != Guarantee.NONE)
                ? Double.NEGATIVE_INFINITY
                : estimate.lower().orElse(Double.NEGATIVE_INFINITY);
    }

    /** Whether a check claims that the propensities, a feature or the weights' mean is at fault. */
    @Internal
    public static boolean raisesAlarm(Diagnostics diagnostics) {
        return diagnostics.refutation().isPresent()
                || !diagnostics.unbalancedFeatures().isEmpty()
                || (diagnostics.lacksSupport()
                        && diagnostics.unsupportedActions().isEmpty());
    }

    private void run(AuditCase tested, List<AuditReport.Cell> cells, List<AuditReport.Alarm> alarms) {
        List<Method> methods = methods(tested);
        List<Trial> found = Parallel.map("Auditing " + tested.name(), trials, settings.threads(), trial -> {
            Problem problem = tested.draw(settings.seed(Seeds.derive(settings.seed(), tested.name(), trial)));
            return new Trial(
                    methods.stream()
                            .map(method -> method.lower().applyAsDouble(problem) - tested.truth())
                            .toList(),
                    raisesAlarm(problem.diagnostics()));
        });
        for (int m = 0; m < methods.size(); m++) {
            int method = m;
            DoubleFunction<Rate> above = level -> new Rate(
                    (int) found.stream()
                            .filter(trial -> trial.margins().get(method) > level)
                            .count(),
                    trials);
            cells.add(new AuditReport.Cell(
                    tested.name(),
                    tested.episodes(),
                    methods.get(m).name(),
                    methods.get(m).guarantee(),
                    above.apply(0),
                    above.apply(-tested.lead())));
        }
        if (hasDefaults()) {
            alarms.add(new AuditReport.Alarm(
                    tested.name(),
                    new Rate((int) found.stream().filter(Trial::alarm).count(), trials)));
        }
    }

    /** The monitor's bound after the log has arrived in batches. It never falls, so it stands for all the readings. */
    private static double monitored(Problem problem, Baseline baseline) {
        Log log = problem.log();
        IntFunction<Log> batch =
                i -> log.select(IntStream.range(i * log.episodes() / BATCHES, (i + 1) * log.episodes() / BATCHES)
                        .toArray());
        SequentialTest test = SequentialTest.start(problem.withLog(batch.apply(0)), baseline, Estimators.is());
        for (int i = 1; i < BATCHES; i++) {
            test = test.add(batch.apply(i));
        }
        return test.guarantee() == Guarantee.NONE
                ? Double.NEGATIVE_INFINITY
                : test.reading().lowerBound();
    }
}
