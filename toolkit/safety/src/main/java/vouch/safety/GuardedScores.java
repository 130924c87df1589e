package vouch.safety;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Sample;
import vouch.core.Parallel;
import vouch.core.Range;
import vouch.core.VouchException;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.table.UnitSizes;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.method.internal.ActionScores;
import vouch.method.internal.Pooling;
import vouch.policy.ActionDistribution;
import vouch.policy.Policies;
import vouch.policy.Policy;

/**
 * Every candidate's terms on some rows. Column 0 is the gain in the reward, and the others are the guardrails' slacks.
 */
final class GuardedScores {
    /** The number of independent units. */
    final int units;

    private final int rows;
    private final boolean weighted;
    private final List<Log> outcomes;
    private final Problem problem;
    private final List<Policy> candidates;
    private final List<Guardrail> columns;
    private final State[] states;
    private final Action[] actions;

    /** By column, then action by action with one entry for each row. */
    private final double[][] scores;

    private final double[][] baselines;
    private final Map<Integer, List<Summary>> summaries = new ConcurrentHashMap<>();

    /** The mean of a column's terms, and their deviation with divisor n. */
    record Summary(double mean, double deviation) {}

    GuardedScores(Problem baseline, List<Policy> candidates, List<Guardrail> guardrails, @Nullable ValueModel model) {
        Log log = baseline.log();
        this.problem = baseline;
        this.candidates = candidates;
        rows = log.steps();
        units = log.units();
        weighted = model == null;
        columns = Stream.concat(Stream.of(Improvers.mayFall(log.rewardName(), 0)), guardrails.stream())
                .toList();
        states = IntStream.range(0, rows).mapToObj(log::state).toArray(State[]::new);
        actions = IntStream.range(0, log.actions().size())
                .mapToObj(Action::discrete)
                .toArray(Action[]::new);
        Settings settings = baseline.settings().rewards(Range.ALL).returns(Range.ALL);
        Map<String, double[]> byOutcome = new HashMap<>();
        outcomes =
                columns.stream().map(column -> log.withReward(column.outcome())).toList();
        scores = outcomes.stream()
                .map(own -> byOutcome.computeIfAbsent(
                        own.rewardName(), name -> byAction(ActionScores.of(own, model, settings))))
                .toArray(double[][]::new);
        baselines = baseline.isOnPolicy()
                ? outcomes.stream()
                        .map(own -> IntStream.range(0, rows)
                                .mapToDouble(own::reward)
                                .toArray())
                        .toArray(double[][]::new)
                : values(baseline.policy());
    }

    private double[][] values(Policy policy) {
        Parallel.checkInterrupt();
        double[] probabilities = new double[rows * actions.length];
        for (int row = 0; row < rows; row++) {
            ActionDistribution choice = choice(policy, row);
            for (int a = 0; a < actions.length; a++) {
                probabilities[a * rows + row] = choice.probability(actions[a]);
            }
        }
        double[][] values = new double[scores.length][rows];
        for (int j = 0; j < scores.length; j++) {
            double[] sums = values[j];
            double[] own = scores[j];
            for (int from = 0; from < probabilities.length; from += rows) {
                for (int row = 0; row < rows; row++) {
                    sums[row] += probabilities[from + row] * own[from + row];
                }
            }
        }
        return values;
    }

    /** Scores by row and action, laid out action by action. */
    private static double[] byAction(double[][] scores) {
        return IntStream.range(0, scores.length * scores[0].length)
                .mapToDouble(i -> scores[i % scores.length][i / scores.length])
                .toArray();
    }

    private ActionDistribution choice(Policy policy, int row) {
        try {
            return policy.at(states[row]).requireFits(states[row]);
        } catch (VouchException e) {
            // Asking the problem repeats the fault, with its row.
            return problem.withPolicy(policy).distribution(row);
        }
    }

    /**
     * A candidate's terms, one a unit, column by column. Importance-weighted ones are a unit's sum over the mean size
     * of a unit, and the others are linearised.
     */
    List<double[]> terms(int candidate) {
        UnitSizes sizes = UnitSizes.of(problem);
        Pooling sums = new Pooling(0, sizes.total() / units, 0, 0, Range.ALL);
        return sizes.isPlain()
                ? byRow(candidate)
                : byRow(candidate).stream()
                        .map(terms -> weighted
                                ? sums.of(problem.log(), terms)
                                : Pooling.linearised(problem, Sample.of(terms)).values())
                        .toList();
    }

    /** The factor by which the largest possible unit widens the range of those importance-weighted terms. */
    double widening() {
        return Pooling.largestUnit(problem) * units / UnitSizes.of(problem).total();
    }

    /** The {@link Confirmation} of a candidate on each guardrail. */
    double[] confirmed(int candidate, double delta) {
        List<double[]> terms = byRow(candidate);
        return IntStream.range(1, columns.size())
                .mapToDouble(j -> {
                    Range declared = columns.get(j).greatest.isPresent()
                            ? new Range(0, columns.get(j).greatest.getAsDouble())
                            : Range.ALL;
                    return Confirmation.lower(
                            Problem.of(
                                    outcomes.get(j),
                                    Policies.loggingPolicy(),
                                    Settings.defaults()
                                            .seed(problem.settings().seed())
                                            .rewards(declared)),
                            terms.get(j),
                            delta);
                })
                .toArray();
    }

    private List<double[]> byRow(int candidate) {
        double[][] terms = values(candidates.get(candidate));
        for (int j = 0; j < terms.length; j++) {
            Guardrail column = columns.get(j);
            // The gain is in rewards, and a guardrail speaks of its outcome as it was logged.
            double sign = j == 0 ? 1 : outcomes.get(j).asLogged(1);
            for (int row = 0; row < rows; row++) {
                terms[j][row] = column.slack(sign * terms[j][row], sign * baselines[j][row]);
            }
        }
        return List.of(terms);
    }

    Summary summary(int candidate, int column) {
        List<Summary> known = summaries.get(candidate);
        if (known == null) {
            known = terms(candidate).stream().map(GuardedScores::summarise).toList();
            summaries.put(candidate, known);
        }
        return known.get(column);
    }

    /** Sums around the first term, so that a constant column has a deviation of exactly 0. */
    private static Summary summarise(double[] terms) {
        double sum = 0;
        for (double term : terms) {
            sum += term - terms[0];
        }
        double mean = terms[0] + sum / terms.length;
        double squares = 0;
        for (double term : terms) {
            squares += (term - mean) * (term - mean);
        }
        return new Summary(mean, Math.sqrt(squares / terms.length));
    }

    /** The baseline's mean of a column's outcome, as it was logged. */
    double baseline(int column) {
        return outcomes.get(column).asLogged(Pooling.mean(problem, Sample.of(baselines[column])));
    }

    double gain(int candidate) {
        return summary(candidate, 0).mean();
    }

    /** Summarises some candidates, in parallel. */
    void prepare(int[] wanted) {
        Parallel.map("Scoring candidates", wanted.length, problem.settings().threads(), i -> gain(wanted[i]));
    }
}
