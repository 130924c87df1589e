package vouch.estimators;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import vouch.internal.Moments;
import vouch.internal.Parallel;
import vouch.internal.Text;
import vouch.internal.Vectors;
import vouch.method.Regressor;

/**
 * Least squares with an unpenalised intercept.
 *
 * @param penalty the weight of the squared coefficients; if empty, generalised cross-validation chooses it
 */
record Ridge(OptionalDouble penalty) implements Regressor {
    /** Counting each degree of freedom 1.4 times guards against the rare severe overfit of plain GCV. */
    private static final double CAUTION = 1.4;

    @Override
    public ToDoubleFunction<double[]> regress(double[][] inputs, double[] targets, long seed) {
        int width = inputs[0].length;
        double[] centre = new double[width];
        Arrays.setAll(
                centre,
                j -> Stream.of(inputs).mapToDouble(row -> row[j]).average().orElseThrow());
        Moments response = Moments.of(targets);
        double[][] gram = new double[width][width];
        double[] moment = new double[width];
        double[] x = new double[width];
        for (int i = 0; i < inputs.length; i++) {
            Parallel.checkInterrupt();
            for (int j = 0; j < width; j++) {
                x[j] = inputs[i][j] - centre[j];
                moment[j] += x[j] * (targets[i] - response.mean());
                for (int k = 0; k <= j; k++) {
                    gram[j][k] += x[j] * x[k];
                }
            }
        }
        double[] slopes = solve(gram, moment, response);
        double intercept = response.mean() - Vectors.dot(slopes, centre);
        return new Predictors.Linear(intercept, slopes);
    }

    /** Solves along the eigenvectors of the Gram matrix, given as its lower triangle, leaving out its null space. */
    private double[] solve(double[][] gram, double[] moment, Moments response) {
        int width = moment.length;
        double size =
                IntStream.range(0, width).mapToDouble(j -> gram[j][j]).max().orElseThrow();
        double[] slopes = new double[width];
        if (size < 1e-12) {
            return slopes;
        }
        // The shift keeps the QL iteration away from the many zero eigenvalues that indicators bring.
        double[][] shifted = new double[width][width];
        for (int j = 0; j < width; j++) {
            for (int k = 0; k <= j; k++) {
                shifted[j][k] = gram[j][k] / size + (j == k ? 1 : 0);
                shifted[k][j] = shifted[j][k];
            }
        }
        EigenDecomposition eigen = new EigenDecomposition(new Array2DRowRealMatrix(shifted, false));
        int[] kept = IntStream.range(0, width)
                .filter(j -> eigen.getRealEigenvalue(j) - 1 > 1e-10)
                .toArray();
        double[] values = IntStream.of(kept)
                .mapToDouble(j -> (eigen.getRealEigenvalue(j) - 1) * size)
                .toArray();
        double[] loads = IntStream.of(kept)
                .mapToDouble(j -> Vectors.dot(eigen.getEigenvector(j).toArray(), moment))
                .toArray();
        double lambda = penalty.orElseGet(() -> crossValidated(values, loads, response));
        for (int i = 0; i < kept.length; i++) {
            double[] direction = eigen.getEigenvector(kept[i]).toArray();
            for (int j = 0; j < width; j++) {
                slopes[j] += direction[j] * loads[i] / (values[i] + lambda);
            }
        }
        return slopes;
    }

    private static double crossValidated(double[] values, double[] loads, Moments response) {
        long rows = response.count();
        double total = response.variance() * (rows - 1);
        double best = Double.POSITIVE_INFINITY;
        double chosen = Double.POSITIVE_INFINITY;
        for (int power = 8; power >= -24; power--) {
            double lambda = rows * Math.pow(10, power / 2.0);
            double left = total;
            double freedom = 0;
            for (int i = 0; i < values.length; i++) {
                double kept = values[i] / (values[i] + lambda);
                left -= loads[i] * loads[i] / values[i] * kept * (2 - kept);
                freedom += kept;
            }
            double spare = rows - 1 - CAUTION * freedom;
            double score = Math.max(0, left) / (spare * spare);
            if (spare > 0 && score <= best) {
                best = score;
                chosen = lambda;
            }
        }
        return chosen;
    }

    @Override
    public boolean fitsEachActionApart() {
        return true;
    }

    @Override
    public String name() {
        return penalty.isPresent() ? "linear:" + Text.exact(penalty.getAsDouble()) : "linear";
    }
}
