package vouch.estimators.internal.weighted;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import vouch.core.internal.math.Moments;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.internal.Pooling;

/**
 * SLOPE chooses among estimates v with half-widths c. It moves from wide intervals to narrow ones for as long as each
 * estimate i stays compatible with every j before it:
 *
 * <pre>
 *   |v_i − v_j| ≤ c_i + (√6 − 1) c_j,   c = t(0.9; n − 1) × standard error
 * </pre>
 *
 * <p>It assumes that the bias grows as the intervals narrow, and that the widest has little.
 *
 * <p>Su, Srinath and Krishnamurthy (2020), "Adaptive Estimator Selection for Off-Policy Evaluation", arXiv:2002.07729.
 * The constant √6 − 1 is that of the variant SLOPE++, from Tucker and Lee (2021), "Improved Estimator Selection for
 * Off-Policy Evaluation".
 */
public final class Slope {
    private static final double DELTA = 0.1;
    private static final double ALLOWANCE = Math.sqrt(6) - 1;

    private Slope() {}

    /** Half the width of an estimate's interval: a one-sided Student t margin. */
    public static double width(Moments terms) {
        return terms.count() < 2
                ? 0
                : new TDistribution(null, terms.count() - 1.0).inverseCumulativeProbability(1 - DELTA)
                        * terms.standardError();
    }

    /** The same for an estimate on a problem; NaN if it has no terms. */
    public static double width(Problem problem, PointEstimate estimate) {
        return estimate.terms()
                .map(terms -> Pooling.linearised(problem, terms))
                .map(terms -> width(Moments.of(terms.size(), terms.mean(), terms.variance() * (terms.size() - 1))))
                .orElse(Double.NaN);
    }

    /** Whether an estimate is compatible with one before it. */
    public static boolean isCompatible(double value, double width, double earlier, double earlierWidth) {
        return Math.abs(value - earlier) <= width + ALLOWANCE * earlierWidth;
    }

    /** The index of the chosen one among some estimates on a problem. One without a number is passed over. */
    public static int choose(Problem problem, List<PointEstimate> estimates) {
        return choose(
                estimates.stream()
                        .mapToDouble(each -> each.value().orElse(Double.NaN))
                        .toArray(),
                estimates.stream().mapToDouble(each -> width(problem, each)).toArray());
    }

    /** The index of the chosen estimate. Among equal widths, the earliest wins. */
    public static int choose(double[] estimates, double[] widths) {
        List<Integer> order = IntStream.range(0, estimates.length)
                .filter(i -> Double.isFinite(estimates[i]) && Double.isFinite(widths[i]))
                .boxed()
                .sorted(Comparator.comparingDouble(i -> -widths[i]))
                .toList();
        int chosen = order.isEmpty() ? 0 : order.get(0);
        for (int k = 1; k < order.size(); k++) {
            int i = order.get(k);
            if (order.subList(0, k).stream()
                    .anyMatch(j -> !isCompatible(estimates[i], widths[i], estimates[j], widths[j]))) {
                break;
            }
            chosen = widths[i] < widths[chosen] ? i : chosen;
        }
        return chosen;
    }
}
