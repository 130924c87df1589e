package vouch.log.internal.checks;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.InvalidLogException;
import vouch.core.Range;
import vouch.core.Text;
import vouch.core.internal.Check;
import vouch.log.Column;
import vouch.log.Grouping;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.assemble.RoleFinder;
import vouch.log.internal.table.Columns;
import vouch.log.internal.table.ProbabilityColumns;
import vouch.log.internal.table.Role;
import vouch.log.internal.table.Schema;
import vouch.log.internal.transform.SyntheticEpisodes;

/** The checks on the cells of a log that is laid out already. Each names the first cell that fails. */
public final class Validation {
    private Validation() {}

    public static void all(Log log) {
        Columns columns = log.storage().columns();
        Schema schema = columns.schema;
        if (columns.has(Role.IMAGINED)) {
            SyntheticEpisodes.validate(log);
        }
        for (String outcome : schema.outcomes()) {
            each(
                    log,
                    columns.get(outcome),
                    Double::isFinite,
                    "every decision needs a finite reward. Write 0 where nothing was earned.");
        }
        if (log.hasPropensities()) {
            propensities(log);
        }
        if (!log.actions().isDiscrete()) {
            columns.action.forEach(column -> each(
                    log,
                    column,
                    Double::isFinite,
                    "a continuous action must be a finite number. Fill it in, or remove the whole episode."));
        }
        if (log.isSlates()) {
            slates(log);
        }
        states(log);
        if (log.hasActionColumns("allowed")) {
            requireLegal(log);
        }
        if (log.actions().isDiscrete()
                && Columns.perActionKeys("target", log.actions()).stream().allMatch(log::hasColumn)) {
            List<Column> target = log.actionColumns("target");
            Optional<ProbabilityColumns> bulk = ProbabilityColumns.of(log, "target");
            if (log.steps() == 0 || bulk.isEmpty() || !bulk.get().vet()) {
                IntStream.range(0, log.steps())
                        .filter(row -> !SyntheticEpisodes.marks(log, row))
                        .forEach(row -> probabilities(log, target, row));
            }
        }
        if (columns.has(Role.TARGET_PROBABILITY)) {
            boolean discrete = log.actions().isDiscrete();
            each(
                    log,
                    columns.role(Role.TARGET_PROBABILITY),
                    p -> p >= 0 && p <= (discrete ? 1 : Double.MAX_VALUE),
                    "the candidate's "
                            + (discrete
                                    ? "probability must be from 0 to 1."
                                    : "density must be finite and not negative.")
                            + " Export it again.");
        }
        labels(log, columns);
    }

    private static void slates(Log log) {
        Column items = log.storage().columns().firstAction;
        if (!log.actions().isDiscrete()) {
            throw new InvalidLogException(
                    log.source(), -1, items.name(), "a slate holds discrete items. Name their column as the action.");
        }
        for (int row = 0; row < log.steps(); row++) {
            for (int above = row - log.step(row); above < row; above++) {
                if (items.code(above) == items.code(row)) {
                    throw log.error(
                            row,
                            items.name(),
                            found(items, row) + ", which this slate shows twice: it is also in row "
                                    + log.storage().places().row(above)
                                    + ". Correct one of the two, or give each slate its own id.");
                }
            }
        }
    }

    /** Holds the continuous actions to their declared range. */
    public static void actionsIn(Log log, Range range) {
        if (log.actions().isDiscrete()) {
            throw new InvalidLogException(
                    log.source(),
                    -1,
                    null,
                    "only continuous actions have a range. Declare them with continuousAction(...), or --continuous.");
        }
        log.storage()
                .columns()
                .action
                .forEach(column -> each(
                        log,
                        column,
                        range::contains,
                        "the actions are declared to lie in " + range + ". Correct the row, or the range."));
    }

    /** Checks the features, and the marks of the legal actions. */
    public static void states(Log log) {
        Columns columns = log.storage().columns();
        for (int i = 0; i < columns.schema.features().size(); i++) {
            Column feature = columns.feature(i);
            if (feature.isNumeric()) {
                each(
                        log,
                        feature,
                        value -> !Double.isInfinite(value),
                        "a feature must be finite. Cap it, or leave the cell empty.");
            }
        }
        List<Column> masks = log.hasActionColumns("allowed") ? log.actionColumns("allowed") : List.of();
        masks.forEach(mask -> each(
                log,
                mask,
                flag -> flag == 0 || flag == 1,
                "it must be true or false, 1 or 0. Say whether the action was legal."));
    }

    /** Checks the columns that describe whole episodes, and the times. */
    private static void labels(Log log, Columns columns) {
        if (columns.has(Role.TIME)) {
            each(
                    log,
                    columns.role(Role.TIME),
                    Double::isFinite,
                    "every decision needs a time. Write a date such as 2024-03-31 14:05, or a number.");
        }
        if (columns.has(Role.WEIGHT)) {
            each(
                    log,
                    columns.role(Role.WEIGHT),
                    weight -> weight > 0 && Double.isFinite(weight),
                    "a sampling weight must be finite and above 0. Write one over the "
                            + "probability that the row was kept.");
        }
        if (columns.has(Role.COUNT)) {
            each(
                    log,
                    columns.role(Role.COUNT),
                    count -> count >= 0 && count == Math.rint(count) && count <= Integer.MAX_VALUE,
                    "a count must be a whole number from 0 to 2,147,483,647. If it is a sampling weight, "
                            + "name it with weight(...), or --column weight=NAME.");
        }
        Stream.of(Role.UNIT, Role.WEIGHT, Role.COUNT)
                .filter(columns::has)
                .forEach(role -> oneForEachEpisode(log, role));
        for (Grouping grouping : Grouping.values()) {
            if (columns.has(grouping.role)) {
                sameThroughEpisodes(log, columns.role(grouping.role));
            }
        }
    }

    public static void propensities(Log log) {
        Column column = log.storage().columns().role(Role.PROPENSITY);
        if (log.actions().isDiscrete()) {
            each(
                    log,
                    column,
                    p -> p > 0 && p <= 1,
                    "a logged action's probability must be above 0 and at most 1, "
                            + "because importance weights divide by it. Export unrounded probabilities, not "
                            + "percentages. If "
                            + "these are densities of continuous actions, use continuousAction(...), or --continuous.");
        } else {
            each(
                    log,
                    column,
                    p -> p > 0 && Double.isFinite(p),
                    "a logged action's density must be finite and above "
                            + "0, because importance weights divide by it. Export unrounded densities.");
        }
    }

    public static List<Column> actionColumns(Log log, String prefix) {
        if (!log.actions().isDiscrete()) {
            throw new InvalidLogException(
                    log.source(),
                    -1,
                    null,
                    "its actions are continuous, so it cannot have a column " + prefix
                            + "_<action> for each. Give the candidate's density in target_probability.");
        }
        List<Column> columns = new ArrayList<>();
        for (String action : log.actions().names()) {
            String name = prefix + "_" + action;
            if (!log.hasColumn(name)) {
                throw new InvalidLogException(
                        log.source(),
                        -1,
                        name,
                        "there is no such column. Add one column " + prefix + "_<action> for each of the actions "
                                + log.actions() + ".");
            }
            columns.add(log.column(name));
        }
        return List.copyOf(columns);
    }

    public static double[] probabilities(Log log, List<Column> columns, int row) {
        double[] probabilities = new double[columns.size()];
        State state = log.state(row);
        double sum = 0;
        for (int a = 0; a < probabilities.length; a++) {
            Column column = columns.get(a);
            probabilities[a] = log.number(row, column);
            if (!(probabilities[a] >= 0 && probabilities[a] <= 1 + 1e-9)) {
                throw log.error(
                        row,
                        column.name(),
                        found(column, row)
                                + ", but a candidate's probability must be from 0 to 1. Export it again, with 0 for "
                                + "actions that the candidate never takes.");
            }
            if (probabilities[a] > 0 && !state.allows(a)) {
                throw log.error(
                        row,
                        column.name(),
                        found(column, row)
                                + (log.isSlates()
                                        ? ", but this item is illegal here, or stands above. Give each row the "
                                                + "probabilities "
                                                + "given the items above, or give scores to plackettLuce(prefix)."
                                        : ", but this action is illegal here. Give it 0, and share its "
                                                + "probability among the legal ones."));
            }
            sum += probabilities[a];
        }
        if (!Check.sumsToOne(sum)) {
            throw log.error(
                    row,
                    columns.get(0).name() + " to "
                            + columns.get(probabilities.length - 1).name(),
                    "the candidate's probabilities sum to " + Text.number(sum)
                            + ", but they must sum to 1. Export one unrounded probability for every action.");
        }
        return probabilities;
    }

    private static void requireLegal(Log log) {
        List<Column> masks = log.actionColumns("allowed");
        for (int row = 0; row < log.steps(); row++) {
            int action = log.action(row).index();
            if (!log.storage().columns().allows(row, action)) {
                throw log.error(
                        row,
                        masks.get(action).name(),
                        "the action taken on this row is marked as illegal. Correct the mark or the action.");
            }
        }
    }

    private static void oneForEachEpisode(Log log, Role role) {
        Column column = log.storage().columns().role(role);
        for (int row = 0; row < log.steps() && log.longestEpisode() > 1; row++) {
            if (Double.compare(column.raw(row), column.raw(row - log.step(row))) != 0) {
                throw log.error(
                        row,
                        column.name(),
                        found(column, row) + ", but this column is the " + role.key()
                                + ", of which a whole episode has one. Give all its rows the same. "
                                + RoleFinder.otherwise(role));
            }
        }
    }

    private static void sameThroughEpisodes(Log log, Column labels) {
        for (int row = 0; row < log.steps(); row++) {
            if ((labels.code(row) < 0 && !SyntheticEpisodes.marks(log, row))
                    || labels.code(row) != labels.code(row - log.step(row))) {
                throw log.error(
                        row,
                        labels.name(),
                        found(labels, row)
                                + ", but all rows of an episode must carry one and the same label. Fill it in for the "
                                + "whole episode.");
            }
        }
    }

    private static void each(Log log, Column column, DoublePredicate valid, String rule) {
        boolean needed = column.equals(log.storage().columns().reward)
                || log.storage().columns().action.contains(column);
        for (int row = 0; row < log.steps(); row++) {
            double value = log.number(row, column);
            if (!valid.test(value) && (needed || !Double.isNaN(value) || !SyntheticEpisodes.marks(log, row))) {
                throw log.error(row, column.name(), found(column, row) + ", but " + rule);
            }
        }
    }

    public static String found(Column column, int row) {
        String text = column.text(row);
        return text.isEmpty()
                ? "the value is missing or NaN"
                : "found " + (column.isNumeric() ? text : Text.quote(text));
    }
}
