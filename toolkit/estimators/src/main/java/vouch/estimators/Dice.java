package vouch.estimators;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularMatrixException;
import vouch.core.NoEvidenceException;
import vouch.core.Parallel;
import vouch.core.Text;
import vouch.core.internal.Check;
import vouch.core.internal.math.Vectors;
import vouch.estimators.internal.values.DefaultModel;
import vouch.estimators.internal.values.PairFeatures;
import vouch.estimators.internal.values.UnseenActions;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.fitting.Transitions;
import vouch.method.Estimator;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.VisitRatios;
import vouch.method.internal.PolicyTransitions;

/**
 * Stationary-ratio estimation. It finds weights ζ(s, a), linear in features φ, under which the logged transitions
 * balance as the policy's visits would. For n episodes, with φ′ and φ₀ the means of φ under the policy in the next and
 * first states,
 *
 * <pre>
 *   Σ_rows ζ (φ − γ φ′) = Σ_episodes φ₀,   V = (1/n) Σ_rows ζ r
 * </pre>
 *
 * <p>The features are indicators of up to 600 pairs, or else random cosines, so a linear solve replaces the papers'
 * saddle point. It assumes Markov states and a log that covers the policy's visits. It needs no propensities, and its
 * variance does not grow exponentially with the horizon. Its error is that of the features, so it has no interval.
 * Immutable.
 *
 * <p>Nachum, Chow, Dai and Li (2019), "DualDICE: Behavior-Agnostic Estimation of Discounted Stationary Distribution
 * Corrections", arXiv:1906.04733, and for the prior Yang, Dai, Nachum, Tucker and Schuurmans (2022), "Offline Policy
 * Selection under Uncertainty", arXiv:2012.06919.
 */
public final class Dice implements Estimator, VisitRatios {
    private static final double FLAT_PRIOR = 1e5;

    private final boolean bayesian;
    private final double spread;
    private final int cosines;

    Dice(boolean bayesian, double spread, int cosines) {
        this.bayesian = bayesian;
        this.spread = Check.positive(spread, "The prior's deviation");
        this.cosines = Check.atLeast(1, cosines, "The number of features");
    }

    static Dice plain() {
        return new Dice(false, FLAT_PRIOR, 200);
    }

    /** Sets the number of random features, 200 by default. Discrete actions share them out. */
    public Dice features(int count) {
        return new Dice(bayesian, spread, count);
    }

    /**
     * BayesDICE in closed form: a normal prior of this deviation holds the ratios near 1, and the posterior is normal
     * too. The details give the deviation of the value, which leaves out the noise of the rewards. Ratios may be
     * negative.
     */
    public Dice prior(double deviation) {
        return new Dice(true, deviation, cosines);
    }

    @Override
    public PointEstimate estimate(Problem problem) {
        return Estimators.orNone(() ->
                UnseenActions.noted(balance(problem).estimate().usingFeatures(), problem, DefaultModel.FITTED, null));
    }

    @Override
    public ToDoubleBiFunction<State, Action> ratios(Problem problem) {
        Balance balance = balance(problem);
        return (state, action) ->
                Vectors.dot(balance.coefficients(), balance.features().of(state, action));
    }

    /** The estimate, and the coefficients of the ratios behind it. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Balance(PointEstimate estimate, PairFeatures features, double[] coefficients) {}

    /** Whether there is a horizon that comes before the discount has made the rewards negligible. */
    static boolean feelsHorizon(Problem problem) {
        return problem.horizon().stream().anyMatch(steps -> Math.pow(problem.discount(), steps) > 1e-3);
    }

    private Balance balance(Problem problem) {
        Log log = problem.log().requireFeatures("DICE");
        problem.distribution(0);
        PolicyTransitions transitions = new PolicyTransitions(problem);
        // With a horizon, the visits depend on the step.
        boolean timed = transitions.timed || feelsHorizon(problem);
        IntPredicate isLast =
                row -> timed && log.step(row) + 1 >= problem.horizon().orElse(Integer.MAX_VALUE);
        int[] rows = IntStream.range(0, log.steps())
                .filter(row -> transitions.next[row] != Transitions.UNSEEN || isLast.test(row))
                .toArray();
        if (rows.length == 0) {
            throw new NoEvidenceException(
                    "Every decision was cut off in an unknown state, so there is no transition to balance.");
        }

        if (!timed && problem.discount() == 1 && log.truncatedEpisodes() == log.episodes()) {
            throw Transitions.endless();
        }
        PairFeatures features = new PairFeatures(problem, timed, cosines);
        int size = features.size();
        double[][] gram = new double[size][size];
        double[][] flow = new double[size][size];
        double[] earned = new double[size];
        double[] starts = new double[size];
        for (int row : rows) {
            Parallel.checkInterrupt();
            double[] here = features.of(log.state(row), log.action(row));
            int next = isLast.test(row) ? -1 : transitions.next[row];
            double[] onward = next < 0 ? new double[size] : features.expected(next);
            for (int j = 0; j < size; j++) {
                for (int k = 0; here[j] != 0 && k < size; k++) {
                    gram[j][k] += here[j] * here[k];
                    flow[j][k] += here[j] * (here[k] - problem.discount() * onward[k]);
                }
                earned[j] += here[j] * log.reward(row) / log.episodes();
            }
        }
        IntStream.range(0, log.episodes())
                .mapToObj(e -> features.expected(log.start(e)))
                .forEach(first -> Arrays.setAll(starts, j -> starts[j] + first[j]));
        Balance solved = posterior(
                gram, MatrixUtils.createRealMatrix(flow), starts, features, MatrixUtils.createRealVector(earned));
        PointEstimate estimate = solved.estimate().withDetail("model", features.toString());
        double unseen =
                IntStream.of(rows).mapToDouble(features::unseenShare).average().orElseThrow();
        return new Balance(
                unseen <= 0.01
                        ? estimate
                        : estimate.withWarning("The ratios were fitted without seeing " + Text.percent(unseen)
                                + " of the policy's choices in the logged states. Those end the episode with nothing."),
                features,
                solved.coefficients());
    }

    /** The imbalance of each feature is measured against its own sum of squares, as in the method of moments. */
    private Balance posterior(
            double[][] gram, RealMatrix flow, double[] starts, PairFeatures features, RealVector earned) {
        double ridge = 1e-9
                * IntStream.range(0, gram.length)
                        .mapToDouble(j -> gram[j][j])
                        .max()
                        .orElseThrow();
        IntStream.range(0, gram.length).forEach(j -> gram[j][j] += ridge);
        try {
            RealMatrix whitened = new LUDecomposition(MatrixUtils.createRealMatrix(gram), 0)
                    .getSolver()
                    .solve(flow.transpose());
            RealMatrix precision = flow.multiply(whitened)
                    .add(MatrixUtils.createRealIdentityMatrix(gram.length).scalarMultiply(1 / (spread * spread)));
            DecompositionSolver solver = new LUDecomposition(precision, Double.MIN_NORMAL).getSolver();
            RealVector pull = solver.solve(earned);
            RealVector evidence = MatrixUtils.createRealVector(whitened.preMultiply(starts))
                    .add(MatrixUtils.createRealVector(features.ones()).mapDivide(spread * spread));
            PointEstimate estimate = PointEstimate.of(pull.dotProduct(evidence));
            return new Balance(
                    bayesian
                            ? estimate.withDetail("posteriorDeviation", Math.sqrt(Math.max(0, pull.dotProduct(earned))))
                            : estimate,
                    features,
                    solver.solve(evidence).toArray());
        } catch (SingularMatrixException e) {
            throw new NoEvidenceException("The log does not decide the ratios. Use prior(1), or fewer features.");
        }
    }

    @Override
    public String name() {
        return bayesian ? "bayes-dice" : "dice";
    }
}
