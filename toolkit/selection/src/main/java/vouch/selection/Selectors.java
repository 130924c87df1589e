package vouch.selection;

import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.internal.Parallel;
import vouch.method.Estimate;
import vouch.method.Estimator;
import vouch.method.Problem;

/** The built-in selectors. */
@SuppressWarnings("overloads") // A lambda picks its overload by naming its parameter's type.
public final class Selectors {
    private Selectors() {}

    /** Ranks by an estimator's value. The intervals shown beside the scores are t intervals, each for itself. */
    public static Selector highest(Estimator estimator) {
        return new Each(estimator.name(), problem -> {
            Estimate estimate = problem.estimate(estimator, Bounds.studentT());
            return Score.from(
                    estimate, estimate.hasValue() ? OptionalDouble.of(estimate.value()) : OptionalDouble.empty());
        });
    }

    /** Ranks by a lower confidence bound, which holds candidates to account for how little the log covers them. */
    public static Selector lowerBound(Estimator estimator, Bound bound) {
        return new Each(bound.name() + " lower bound on " + estimator.name(), problem -> {
            Estimate estimate = problem.lowerBound(estimator, bound);
            return Score.from(estimate, estimate.lower());
        });
    }

    /** Two-stage selection by two estimators. */
    public static TwoStage twoStage(Estimator first, Estimator second) {
        return twoStage(highest(first), highest(second));
    }

    /** Two-stage selection: a cheap selector draws up a shortlist, and a costly one ranks it. */
    public static TwoStage twoStage(Selector first, Selector second) {
        return new TwoStage(first, second, OptionalInt.empty());
    }

    /** Scores each candidate by itself. */
    private record Each(String name, Function<Problem, Score> scorer) implements Selector {
        @Override
        public List<Score> score(List<Problem> candidates) {
            return Parallel.map(
                    "Scoring candidates",
                    candidates.size(),
                    candidates.get(0).settings().threads(),
                    i -> scorer.apply(candidates.get(i)));
        }
    }
}
