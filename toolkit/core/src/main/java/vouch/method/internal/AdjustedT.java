package vouch.method.internal;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import vouch.bounds.Bounds;
import vouch.bounds.Sample;
import vouch.core.Range;
import vouch.log.internal.table.UnitSizes;
import vouch.method.Problem;

/**
 * Student's t interval, with each end worked out as if the sample also held z²/2 values at the far extreme on that
 * side. A rare loss that the sample happens to lack then counts, where plain t errs: none seen is taken for up to 4.6
 * at 95%, and the exact Poisson limit is 3.7. The adjustment shrinks as 1/n, so on a large log the interval is the t
 * test's. It is asymptotic.
 *
 * <p>The pseudo-observations are those of Agresti and Coull (1998), "Approximate is Better than 'Exact' for Interval
 * Estimation of Binomial Proportions".
 */
public final class AdjustedT {

    public static final String NAME = "adjusted t";

    private AdjustedT() {}

    /**
     * The interval, which misses with probability δ.
     *
     * @param terms one for each unit
     * @param reach how far from their mean the extremes lie, unless a term lies further
     */
    public static Range interval(Sample terms, double reach, double delta) {
        if (terms.size() < 2 || !Double.isFinite(reach) || !Double.isFinite(terms.variance())) {
            return Range.ALL;
        }
        double mean = terms.mean();
        double z = normalQuantile(delta);
        double t = terms.variance() == 0
                ? z
                : Math.max(z, (mean - Bounds.studentT().lower(terms, delta / 2)) / terms.standardError());
        DoubleUnaryOperator margin = extreme -> margin(terms.size(), terms.variance(), extreme, z, t);
        return new Range(
                mean - margin.applyAsDouble(Math.max(reach, mean - terms.least())),
                mean + margin.applyAsDouble(Math.max(reach, terms.greatest() - mean)));
    }

    /** How far one end lies from the mean of n terms, given the extreme on its side and the two quantiles. */
    public static double margin(double n, double variance, double extreme, double z, double t) {
        double added = z * z / 2;
        double squares = (n - 1) * variance + n * added / (n + added) * extreme * extreme;
        return added * extreme / (n + added) + t * Math.sqrt(squares / (n + added - 1) / (n + added));
    }

    /** The z of a two-sided normal interval. */
    public static double normalQuantile(double delta) {
        return -new NormalDistribution(null, 0, 1).inverseCumulativeProbability(delta / 2);
    }

    /** The weight that a policy's own episodes typically have: the greatest among some policies on one log. */
    public static double typicalWeight(Stream<Problem> problems) {
        return problems.mapToDouble(each -> UnitSizes.of(each).effectiveUnits()
                        / Math.max(1, each.diagnostics().effectiveSampleSize().orElse(Double.POSITIVE_INFINITY)))
                .reduce(1, Math::max);
    }
}
