package vouch.method.internal;

import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.log.Log;
import vouch.method.Problem;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** A bandit log's probability of every action on every row, for the methods that choose an estimator. */
public final class LoggingProbabilities {
    private LoggingProbabilities() {}

    /** Refuses a problem that is not a weighted bandit with discrete actions. */
    public static void requireBandit(Problem problem, String method) {
        Log log = problem.log();
        if (log.longestEpisode() > 1 || !log.actions().isDiscrete()) {
            throw new VouchException(method
                    + " chooses among estimators for single decisions with discrete actions, and "
                    + log.source() + " has " + (log.longestEpisode() > 1 ? "longer episodes" : "continuous actions")
                    + ". Use wdr or magic.");
        }
        problem.weights();
    }

    /** The logging policy that was given, or else the one in the log's design or columns. */
    public static Optional<Policy> known(Log log, @Nullable Policy given) {
        if (given == null && !log.design().isEmpty()) {
            double[] design = log.design().stream().mapToDouble(p -> p).toArray();
            return Optional.of(Policies.withProbabilities(state -> design));
        }
        return given == null && log.hasActionColumns("logging")
                ? Optional.of(Policies.fromColumns("logging"))
                : Optional.ofNullable(given);
    }

    /** A policy's probabilities on each row. */
    public static double[][] of(Problem problem) {
        return IntStream.range(0, problem.log().steps())
                .mapToObj(row -> problem.distribution(row).probabilities())
                .toArray(double[][]::new);
    }

    /** The same for the logging policy, which must agree with the propensities. */
    public static double[][] of(Problem problem, Policy logging) {
        Log log = problem.log();
        double[][] probabilities = of(problem.withPolicy(logging));
        for (int row = 0; row < probabilities.length; row++) {
            requireAgreement(log, row, probabilities[row][log.action(row).index()]);
        }
        return probabilities;
    }

    /** Refuses a logging policy whose probability of a row's action is not the logged propensity. */
    public static void requireAgreement(Log log, int row, double probability) {
        boolean logged = log.hasPropensities() && log.propensityModel().isEmpty();
        if (logged
                ? Math.abs(probability - log.propensity(row)) > 1e-3 || probability == 0
                : probability == 0 && !log.hasPropensities()) {
            throw log.error(
                    row,
                    null,
                    "the logging policy gives this action a probability of " + Text.number(probability)
                            + (logged
                                    ? ", but its propensity is " + Text.number(log.propensity(row))
                                    : ", but it was taken")
                            + ". Correct one of them.");
        }
    }
}
