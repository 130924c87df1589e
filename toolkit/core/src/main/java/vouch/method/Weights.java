package vouch.method;

import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import vouch.core.Parallel;
import vouch.core.Text;
import vouch.core.internal.Internal;
import vouch.log.Log;
import vouch.log.internal.table.ProbabilityColumns;
import vouch.method.internal.EpisodeBlocks;
import vouch.method.internal.Rounding;

/**
 * Importance weights: on each row, the product of the ratios π/μ of its episode up to and including that row.
 *
 * <p>A weight is held as a mantissa and a power of two, so a product over any number of steps neither overflows nor
 * underflows.
 */
public final class Weights {
    private static final int SHIFT = 256;
    private static final double LARGE = 0x1p128;
    private static final double SMALL = 0x1p-128;

    private final double[] mantissas;

    /** The ratio on each row by itself; null where episodes have one step, so that it is the weight. */
    private final double @Nullable [] ratios;

    /** Null while every one is 0, as on nearly all logs. */
    private int @Nullable [] exponents;

    private Weights(double[] given) {
        mantissas = given;
        ratios = null;
    }

    /** Takes ownership of a weight for each row, which need be no product over its episode. */
    @Internal
    public static Weights given(double[] weights) {
        return new Weights(weights);
    }

    Weights(Problem problem) {
        Log log = problem.log();
        mantissas = new double[log.steps()];
        double[] single = log.longestEpisode() > 1 && !problem.isOnPolicy() ? new double[log.steps()] : null;
        ratios = single;
        if (problem.isOnPolicy()) {
            Arrays.fill(mantissas, 1);
            return;
        }
        Rounding rounding = problem.rounding();
        Optional<ProbabilityColumns> columns = ProbabilityColumns.ofPolicy(log, problem.policy());
        EpisodeBlocks.map("Weighting", log, problem.settings().threads(), (from, to) -> {
            if (columns.isEmpty() || !columns.get().logged(log.start(from), log.start(to), mantissas)) {
                for (int row = log.start(from); row < log.start(to); row++) {
                    Parallel.checkInterrupt();
                    // A log without propensities should fail before the policy is asked.
                    log.propensity(row);
                    mantissas[row] = problem.probability(row);
                }
            }
            if (rounding != null) {
                undo(rounding, log, log.start(from), log.start(to));
            }
            boolean mootAbove = false;
            for (int row = log.start(from); single != null && row < log.start(to); row++) {
                // Below an item that the policy would not have shown, a column's probabilities need mean nothing.
                boolean moot = log.isSlates() && log.step(row) > 0 && (single[row - 1] == 0 || mootAbove);
                mootAbove = moot;
                single[row] = moot ? 1 : mantissas[row] / log.propensity(row);
            }
            return multiply(problem, from, to);
        });
    }

    private void undo(Rounding rounding, Log log, int from, int to) {
        double propensity = 0;
        double factor = 1;
        for (int row = from; row < to; row++) {
            if (log.propensity(row) != propensity) {
                propensity = log.propensity(row);
                factor = propensity / rounding.undo(propensity);
            }
            mantissas[row] *= factor;
        }
    }

    private synchronized int[] exponents() {
        if (exponents == null) {
            exponents = new int[mantissas.length];
        }
        return exponents;
    }

    /**
     * Turns the policy's probabilities on some episodes into weights. Plain products serve until one leaves their
     * range.
     */
    private int multiply(Problem problem, int from, int to) {
        Log log = problem.log();
        double limit = Math.min(LARGE, problem.settings().maxWeight());
        double weight = 1;
        for (int row = log.start(from), end = log.start(to); row < end; row++) {
            double before = log.step(row) == 0 ? 1 : weight;
            weight = before * (mantissas[row] / log.propensity(row));
            if (!(weight <= limit) || (weight < SMALL && before != 0 && mantissas[row] != 0)) {
                multiplyWithCare(problem, row, end, before);
                break;
            }
            mantissas[row] = weight;
        }
        return to;
    }

    private void multiplyWithCare(Problem problem, int from, int to, double before) {
        Log log = problem.log();
        int[] powers = exponents();
        double mantissa = before;
        int exponent = 0;
        for (int row = from; row < to; row++) {
            if (log.step(row) == 0) {
                mantissa = 1;
                exponent = 0;
            }
            double logged = log.propensity(row);
            int above = excess(mantissas[row]);
            int below = excess(logged);
            mantissa *= scale(mantissas[row], -above) / scale(logged, -below);
            int carry = excess(mantissa);
            mantissa = scale(mantissa, -carry);
            exponent = mantissa == 0 ? 0 : exponent + above - below + carry;
            mantissas[row] = mantissa;
            powers[row] = exponent;
            double limit = problem.settings().maxWeight();
            if (scale(mantissa, exponent) > limit * (1 + Declarations.SLACK)) {
                throw log.error(
                        row,
                        null,
                        "the weight reaches " + Text.number(scale(mantissa, exponent))
                                + ", above the declared largest weight "
                                + Text.exact(limit)
                                + ". Declare a limit on the product of an episode's ratios of target probability to "
                                + "propensity.");
            }
        }
    }

    /** The multiple of 256 to take from a number's exponent to bring it near 1. */
    private static int excess(double value) {
        if ((value <= LARGE && value >= SMALL) || value == 0) {
            return 0;
        }
        return SHIFT * Math.round((float) Math.getExponent(value) / SHIFT);
    }

    private static double scale(double value, int power) {
        return power == 0 ? value : Math.scalb(value, power);
    }

    /** The weight on a row as a plain number, which is 0 or infinite beyond the range of a double. */
    public double at(int row) {
        return scale(mantissas[row], exponent(row));
    }

    /** The ratio π/μ on a row by itself. */
    public double ratio(int row) {
        return ratios == null ? at(row) : ratios[row];
    }

    /** The weight on a row divided by two to the power {@link #exponent}. It is 0 only if the weight is. */
    public double mantissa(int row) {
        return mantissas[row];
    }

    /** The power of two that completes {@link #mantissa}. */
    public int exponent(int row) {
        return exponents == null ? 0 : exponents[row];
    }

    /** Whether every weight is known to be its mantissa. */
    public boolean arePlain() {
        return exponents == null;
    }
}
