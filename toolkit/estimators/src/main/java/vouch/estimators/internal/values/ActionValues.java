package vouch.estimators.internal.values;

import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.Parallel;
import vouch.core.Seeds;
import vouch.core.Text;
import vouch.core.internal.WholeLogNeeded;
import vouch.core.internal.store.Shipped;
import vouch.estimators.FittedModel;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.table.ProbabilityColumns;
import vouch.log.internal.table.UnitSizes;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.ValueModel;
import vouch.method.internal.EpisodeBlocks;
import vouch.policy.ActionDistribution;
import vouch.policy.QFunction;

/** A model's values on the rows of one log: q of the logged action, and v, its mean under the policy. */
public final class ActionValues {
    /** Draws over which a continuous policy's mean value is taken. Any number leaves doubly robust unbiased. */
    private static final int DRAWS = 16;

    private static final int LARGE = 250_000;

    /** The model's name and warnings. */
    public record Remarks(String model, boolean seesFeatures, List<String> warnings) implements Serializable {
        public Remarks merge(Remarks other) {
            return warnings.containsAll(other.warnings)
                    ? this
                    : new Remarks(
                            model,
                            seesFeatures,
                            Stream.concat(warnings.stream(), other.warnings.stream())
                                    .distinct()
                                    .toList());
        }

        public PointEstimate describe(PointEstimate estimate) {
            PointEstimate described = (seesFeatures ? estimate.usingFeatures() : estimate).withDetail("model", model);
            for (String warning : warnings) {
                described = described.withWarning(warning);
            }
            return described;
        }
    }

    /** The sum of v over some episodes' first rows. */
    private record Starts(double sum, boolean unsettled, Remarks remarks) implements Serializable {}

    private final Problem problem;
    private final String model;
    private boolean seesFeatures;
    private boolean unsettled;
    private final double[] logged;
    private final double[] expected;
    private final Set<String> warnings = new LinkedHashSet<>();

    private ActionValues(Problem problem, String model) {
        this.problem = problem;
        this.model = model;
        // Zeroing the arrays of a large log takes as long as filling them.
        int rows = problem.log().rows();
        List<double[]> arrays =
                Parallel.map("", 2, rows < LARGE ? 1 : problem.settings().threads(), i -> new double[rows]);
        this.logged = arrays.get(0);
        this.expected = arrays.get(1);
    }

    /** The values, with a model that learns being cross-fitted. Estimators on one problem share them. */
    public static ActionValues crossFitted(Problem posed, ValueModel asked) {
        Problem problem = posed.modelled();
        ValueModel model = DefaultModel.resolve(asked, problem);
        if (model.learns() && problem.isStreamed()) {
            throw new WholeLogNeeded("Fitting a model", problem.outline().source());
        }
        return problem.shared(model, ActionValues.class, () -> {
            ActionValues values = new ActionValues(
                    problem,
                    model.name()
                            + (!model.learns()
                                    ? ""
                                    : problem.outline().awaitsFeatures()
                                            ? " of the action alone, cross-fitted"
                                            : ", cross-fitted"));
            if (model.learns() && problem.outline().awaitsFeatures()) {
                values.warnings.add("No feature is named, so the model sees only the action. That adds no bias. Naming "
                        + "columns that were known before the action, with features(...) or --features, can "
                        + "narrow the interval. The candidates are: "
                        + Text.list(problem.outline().unnamedColumns()) + ".");
            }
            // Faults in the policy are reported on the first row, not on whichever one a fold meets first.
            values.seesFeatures = !(model instanceof ColumnModel);
            problem.distribution(0);
            if (model.learns()) {
                FoldFits folds = FoldFits.of(problem, model);
                folds.score(problem, values::score);
                List<QFunction> fits = folds.fits;
                values.unsettled = fits.stream().anyMatch(fit -> FittedQ.isUnsettled(fit, problem));
                fits.stream()
                        .filter(fit -> !fit.warnings().isEmpty())
                        .limit(1)
                        .forEach(fit -> values.warnings.addAll(fit.warnings()));
            } else {
                QFunction q = model.fit(problem);
                values.warnings.addAll(q.warnings());
                values.unsettled = FittedQ.isUnsettled(q, problem);
                Log log = problem.log();
                Parallel.Block<Boolean> inBulk = values.inBulk(model);
                EpisodeBlocks.map("Scoring", log, problem.settings().threads(), (from, to) -> {
                    boolean done = inBulk.apply(log.start(from), log.start(to));
                    for (int episode = from; episode < to && (!done || log.truncatedEpisodes() > 0); episode++) {
                        Parallel.checkInterrupt();
                        if (!done || problem.isCutShort(episode)) {
                            values.score(q, episode);
                        }
                    }
                    return to;
                });
            }
            return values;
        });
    }

    /** Scores a stretch of rows if the policy and the model are both columns, and tells whether it did. */
    private Parallel.Block<Boolean> inBulk(ValueModel values) {
        Optional<ProbabilityColumns> probabilities = ProbabilityColumns.ofPolicy(problem.log(), problem.policy());
        if (probabilities.isEmpty()
                || !(values instanceof ColumnModel ready)
                || problem.log().isCost()) {
            return (from, to) -> false;
        }
        return probabilities.get().values(ready.prefix(), logged, expected);
    }

    /** The direct method's estimate. */
    public static PointEstimate meanStart(Problem problem, ValueModel model) {
        FittedModel.requireUnseen(model, problem);
        ValueModel resolved = problem.isStreamed() ? model : DefaultModel.resolve(model, problem);
        boolean learns = resolved.learns() && !problem.isStreamed();
        if (learns) {
            problem.log().requireFeatures("The direct method");
        }
        Shipped<ValueModel> sent = new Shipped<>(ValueModel.class, model);
        Starts starts = problem.reduce(
                part -> {
                    ActionValues values = crossFitted(part, sent.get());
                    return new Starts(sumOverStarts(part.log(), values::expected), values.unsettled, values.remarks());
                },
                (earlier, later) -> new Starts(
                        earlier.sum + later.sum,
                        earlier.unsettled || later.unsettled,
                        earlier.remarks.merge(later.remarks)));
        PointEstimate estimate = starts.remarks.describe(
                starts.unsettled
                        ? PointEstimate.none(FittedQ.UNSETTLED)
                        : PointEstimate.of(starts.sum / UnitSizes.of(problem).total()));
        return learns ? UnseenActions.noted(estimate, problem.unweighted(), resolved, null) : estimate;
    }

    public static double sumOverStarts(Log log, IntToDoubleFunction value) {
        return IntStream.range(0, log.episodes())
                .mapToDouble(e -> log.samplingWeight(e) * value.applyAsDouble(log.start(e)))
                .sum();
    }

    private void score(QFunction q, int episode) {
        Log log = problem.log();
        for (int row = log.start(episode); row < log.end(episode); row++) {
            logged[row] = finite(problem, row, q.value(log.state(row), log.action(row)));
            expected[row] = expected(problem, q, row);
        }
        if (problem.isCutShort(episode)) {
            log.finalRow(episode).ifPresent(row -> expected[row] = expected(problem, q, row));
        }
    }

    /** The mean of q on a row under the policy. Actions that the policy never takes there do not count. */
    public static double expected(Problem problem, QFunction q, int row) {
        State state = problem.log().state(row);
        if (!state.actions().isDiscrete()) {
            return finite(
                    problem,
                    row,
                    draws(problem, row).stream()
                            .mapToDouble(action -> q.value(state, action))
                            .average()
                            .orElseThrow());
        }
        ActionDistribution choice = problem.distribution(row);
        if (choice.certainAction().isPresent()) {
            return finite(
                    problem,
                    row,
                    q.value(state, Action.discrete(choice.certainAction().getAsInt())));
        }
        OptionalDouble quick = q.mean(state, choice, problem.settings().seed() + row);
        if (quick.isPresent()) {
            return finite(problem, row, quick.getAsDouble());
        }
        double[] probabilities = choice.probabilities();
        double[] values = q.values(state);
        double mean = 0;
        for (int a = 0; a < probabilities.length; a++) {
            mean += probabilities[a] == 0 ? 0 : probabilities[a] * values[a];
        }
        return finite(problem, row, mean);
    }

    /** The same few draws from a continuous policy, whenever a row is asked about. */
    static List<Action> draws(Problem problem, int row) {
        ActionDistribution choice = problem.distribution(row);
        RandomGenerator random = Seeds.random(problem.settings().seed(), "actions", row);
        return IntStream.range(0, DRAWS).mapToObj(i -> choice.sample(random)).toList();
    }

    private static double finite(Problem problem, int row, double value) {
        if (!Double.isFinite(value)) {
            throw problem.log()
                    .error(
                            row,
                            null,
                            "the model's value is " + value
                                    + " here, but it must be finite. Check the model for missing features and for "
                                    + "division by zero.");
        }
        return value;
    }

    public double logged(int row) {
        return logged[row];
    }

    public double expected(int row) {
        return expected[row];
    }

    public Remarks remarks() {
        return new Remarks(model, seesFeatures, List.copyOf(warnings));
    }
}
