package vouch.log.internal.checks;

import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.core.Text;
import vouch.core.internal.math.Moments;
import vouch.log.Log;
import vouch.log.internal.table.Role;

/**
 * Refuses probabilities in a column that should hold densities. One over a true density averages at most the length of
 * the range that the actions fill, whereas one over the probabilities of k doses averages k.
 */
public final class Densities {

    private static final int FEWEST_ROWS = 20;
    private static final int MOST_DOSES = 50;

    private Densities() {}

    /** Checks a log with one continuous dimension, and lets any other pass. */
    public static void require(Log log) {
        if (log.actions().size() > 1
                || log.steps() < FEWEST_ROWS
                || log.propensityModel().isPresent()) {
            return;
        }
        double[] actions = IntStream.range(0, log.steps())
                .mapToDouble(row -> log.action(row).values()[0])
                .toArray();
        double[] inverses = IntStream.range(0, log.steps())
                .mapToDouble(row -> 1 / log.propensity(row))
                .toArray();
        double[] doses = DoubleStream.of(actions)
                .distinct()
                .limit(MOST_DOSES + 1)
                .sorted()
                .toArray();
        if (DoubleStream.of(inverses).anyMatch(inverse -> inverse < 1) || doses.length < 2) {
            return;
        }
        DoubleSummaryStatistics seen = DoubleStream.of(actions).summaryStatistics();
        double span = seen.getMax() - seen.getMin();
        Moments length = Moments.of(inverses);
        boolean atoms = doses.length <= Math.min(MOST_DOSES, log.steps() / 5)
                && Math.abs(Math.log(length.mean() / doses.length)) < 0.2
                && Math.abs(Math.log(length.mean() / (span * doses.length / (doses.length - 1)))) > 0.4;
        boolean excess = length.mean() - 5 * length.standardError() > 2 * span;
        if (atoms || excess) {
            throw log.error(
                    0,
                    log.storage().columns().role(Role.PROPENSITY).name(),
                    "found " + Text.number(log.propensity(0))
                            + ", which looks like a probability where a density belongs. "
                            + "One over a density averages the length of the actions' range, here " + Text.number(span)
                            + ", but one over this column averages " + Text.number(length.mean()) + ". "
                            + (atoms
                                    ? "The log has " + Text.count(doses.length, "distinct action")
                                            + ": read them as discrete ones."
                                    : "Divide each probability by the width of the band of actions that it "
                                            + "stands for."));
        }
    }
}
