package vouch.log.internal.table;

import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import vouch.core.Parallel;
import vouch.core.internal.Check;
import vouch.log.Column;
import vouch.log.Log;

/**
 * A policy's columns of probabilities, read a column at a time in loops that the compiler turns into vector
 * instructions. Where a method says that it failed, asking the policy row by row gives the answer or the error.
 */
public final class ProbabilityColumns {
    /** A policy that may be nothing but columns. */
    public interface Source {
        /** Their prefix. */
        Optional<String> prefix();

        /** Its one column, if it is known only by its probability of the logged action. */
        default Optional<String> column() {
            return Optional.empty();
        }
    }

    /** So many rows of a few columns stay in the fastest cache. */
    private static final int TILE = 1024;

    /** Columns that hold exact distributions, with their probability of each logged action. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Vetted(String prefix, double[] logged) {}

    /** By their log, which is immutable, so that one pass serves every question. */
    private static final Map<Log, Vetted> EXACT = Collections.synchronizedMap(new WeakHashMap<>());

    private final Log log;
    private final String prefix;
    private final boolean exact;
    private final double[] vetted;
    private final double[][] probabilities;

    private ProbabilityColumns(Log log, String prefix, double[][] probabilities) {
        this.log = log;
        this.prefix = prefix;
        Vetted known = EXACT.getOrDefault(log, new Vetted("", new double[0]));
        this.exact = prefix.equals(known.prefix) && known.logged.length > 0;
        this.vetted = known.logged;
        this.probabilities = probabilities;
    }

    /** Empty unless the policy is columns of numbers, and every action is always legal. */
    public static Optional<ProbabilityColumns> ofPolicy(Log log, Object policy) {
        return policy instanceof Source source ? source.prefix().flatMap(prefix -> of(log, prefix)) : Optional.empty();
    }

    /** The same for the columns of a prefix. */
    public static Optional<ProbabilityColumns> of(Log log, String prefix) {
        return log.hasActionColumns("allowed") || log.isSlates()
                ? Optional.empty()
                : arrays(log, prefix).map(arrays -> new ProbabilityColumns(log, prefix, arrays));
    }

    /** Tells whether every row is sound, and remembers if none needs rescaling either. */
    public boolean vet() {
        double[] logged = new double[log.steps()];
        boolean sound = true;
        boolean unscaled = true;
        for (int first = 0; first < logged.length; first += TILE) {
            int end = Math.min(logged.length, first + TILE);
            for (double[] column : probabilities) {
                addProbabilities(column, logged, first, end);
            }
            for (int row = first; row < end; row++) {
                sound &= Check.sumsToOne(logged[row]);
                unscaled &= rescaled(1, logged[row]) == 1;
                logged[row] = probabilities[log.action(row).index()][row];
            }
        }
        if (unscaled) {
            EXACT.put(log, new Vetted(prefix, logged));
        }
        return sound;
    }

    private static Optional<double[][]> arrays(Log log, String prefix) {
        return Optional.of(log.actionColumns(prefix))
                .filter(columns -> columns.stream().allMatch(Column::isNumeric))
                .map(columns -> columns.stream().map(Column::backingArray).toArray(double[][]::new));
    }

    /** Writes the probability of the logged action over some rows of zeros, and tells whether all of them are sound. */
    public boolean logged(int from, int to, double[] into) {
        if (exact) {
            System.arraycopy(vetted, from, into, from, to - from);
            return true;
        }
        for (int first = from; first < to; first += TILE) {
            int end = Math.min(to, first + TILE);
            for (double[] column : probabilities) {
                addProbabilities(column, into, first, end);
            }
            for (int row = first; row < end; row++) {
                if (!Check.sumsToOne(into[row])) {
                    return false;
                }
                into[row] = rescaled(probabilities[log.action(row).index()][row], into[row]);
            }
        }
        return true;
    }

    /**
     * The same for the values in the columns of a prefix: that of the logged action, and their mean under the policy.
     */
    public Parallel.Block<Boolean> values(String prefix, double[] logged, double[] means) {
        Optional<double[][]> values = arrays(log, prefix);
        return (from, to) -> {
            boolean sound = values.isPresent();
            for (int first = from; first < to && sound; first += TILE) {
                sound = values(values.get(), first, Math.min(to, first + TILE), logged, means);
            }
            return sound;
        };
    }

    /** The array for the logged values first holds the sums of the probabilities. */
    private boolean values(double[][] values, int from, int to, double[] logged, double[] means) {
        for (int action = 0; action < probabilities.length; action++) {
            addProducts(probabilities[action], values[action], means, from, to);
            if (!exact) {
                addProbabilities(probabilities[action], logged, from, to);
            }
        }
        for (int row = from; row < to; row++) {
            if (!Double.isFinite(means[row]) || !(exact || Check.sumsToOne(logged[row]))) {
                return false;
            }
            if (!exact) {
                means[row] = rescaled(means[row], logged[row]);
            }
            logged[row] = values[log.action(row).index()][row];
        }
        return true;
    }

    private static double rescaled(double number, double sum) {
        return Math.abs(sum - 1) <= 1e-14 ? number : number / sum;
    }

    /** A probability outside 0 to 1 spoils its sum, without a branch. */
    private static void addProbabilities(double[] probabilities, double[] sums, int from, int to) {
        for (int row = from; row < to; row++) {
            double inside = probabilities[row] * (1 - probabilities[row]);
            sums[row] += probabilities[row] + (Math.abs(inside) - inside) * Double.MAX_VALUE;
        }
    }

    private static void addProducts(double[] probabilities, double[] values, double[] sums, int from, int to) {
        for (int row = from; row < to; row++) {
            sums[row] += probabilities[row] * values[row];
        }
    }
}
