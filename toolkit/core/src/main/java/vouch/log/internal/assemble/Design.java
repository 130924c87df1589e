package vouch.log.internal.assemble;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.core.internal.Check;
import vouch.log.ActionSpace;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.table.Columns;
import vouch.log.internal.table.Role;

/**
 * The logging policy of an experiment, which gave each action one probability on every row.
 *
 * @param probabilities by the action's label; empty if the legal actions were equally likely
 */
public record Design(Map<String, Double> probabilities) implements Serializable {
    public static final Design UNIFORM = new Design(Map.of());
    public static final String KEY = "(propensity)";

    /** How far a logged propensity may lie from the design's, as it does when rounded to two decimals. */
    private static final double ROUNDING = 0.005 + 1e-12;

    /** Probabilities that sum to 1 up to rounding are scaled to do so exactly. */
    public static Design of(Map<String, Double> given) {
        Map<String, Double> read = new TreeMap<>();
        given.forEach((label, probability) -> read.merge(
                Cells.label(Cells.name(label)),
                Check.fraction(probability, "The probability of the action " + Text.quote(label)),
                Double::sum));
        double sum = read.values().stream().mapToDouble(p -> p).sum();
        Check.that(
                Math.abs(sum - 1) <= 2 * ROUNDING,
                sum,
                "The sum of the logging policy's probabilities",
                "1, with one for every action");
        read.replaceAll((label, probability) -> probability / sum);
        return new Design(read);
    }

    /** The probability of each action, in order; empty where it depends on which are legal. */
    List<Double> over(ActionSpace actions, RawTable table, boolean slates) {
        if (slates && !probabilities.isEmpty()) {
            throw new InvalidLogException(
                    table.source(),
                    -1,
                    null,
                    "in a slate an item's probability depends on those above it, so the only design is uniform. Add a "
                            + "column of propensities.");
        }
        if (!actions.isDiscrete()) {
            throw new InvalidLogException(
                    table.source(),
                    -1,
                    null,
                    "its actions are continuous, and a design gives the probabilities of discrete ones. Add "
                            + "a column of densities, and name it as the propensity.");
        }
        if (probabilities.isEmpty()) {
            return slates || table.columns().keySet().containsAll(Columns.perActionKeys("allowed", actions))
                    ? List.of()
                    : Collections.nCopies(actions.size(), 1.0 / actions.size());
        }
        Map<String, Double> byKey = new HashMap<>();
        probabilities.forEach((label, probability) -> byKey.put(Cells.key(label), probability));
        List<Double> ordered = actions.names().stream()
                .map(name -> probabilities.getOrDefault(name, byKey.getOrDefault(Cells.key(name), 0.0)))
                .toList();
        if (ordered.stream().mapToDouble(p -> p).sum() < 1 - 1e-9) {
            throw new InvalidLogException(
                    table.source(),
                    -1,
                    null,
                    "the design has the actions " + Text.list(probabilities.keySet()) + ", but the declared ones are "
                            + actions + ". Spell them alike.");
        }
        return ordered;
    }

    /** The log with this design's propensities, which must agree with any that it has. */
    static Log apply(Log log, List<Double> probabilities) {
        double[] values = new double[log.rows()];
        Arrays.fill(values, Double.NaN);
        for (int row = 0; row < log.steps(); row++) {
            int at = row;
            int action = log.action(row).index();
            values[row] = probabilities.isEmpty()
                    ? 1.0
                            / IntStream.range(0, log.actions().size())
                                    .filter(log.state(at)::allows)
                                    .count()
                    : probabilities.get(action);
            if (values[row] == 0) {
                throw log.error(
                        row,
                        log.storage().columns().firstAction.name(),
                        "found " + Text.quote(log.actions().names().get(action))
                                + ", to which the design gives no probability. List every action in "
                                + "logging(...), or --logging, as the log spells it.");
            }
            if (log.hasPropensities() && Math.abs(log.propensity(row) - values[row]) > ROUNDING) {
                throw log.error(
                        row,
                        log.storage().columns().role(Role.PROPENSITY).name(),
                        "found " + Text.exact(log.propensity(row)) + ", but the design gives this action "
                                + Text.number(values[row]) + ". Leave out the design, or ignore this column.");
            }
        }
        Columns bare = log.hasPropensities()
                ? log.storage().columns().without(Role.PROPENSITY)
                : log.storage().columns();
        Columns known = bare.with(Role.PROPENSITY, KEY, Column.ofNumbers(KEY, values));
        return log.with(new Columns(known.schema.withDesign(probabilities), known.byKey));
    }
}
