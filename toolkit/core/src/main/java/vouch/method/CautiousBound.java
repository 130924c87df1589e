package vouch.method;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Sample;
import vouch.core.Range;
import vouch.log.internal.table.UnitSizes;
import vouch.method.internal.BoundedGain;
import vouch.method.internal.Pooling;

/**
 * The default bound where limits are not declared: the least of a normal bound and of a bet on the limits seen in the
 * log. The bet allows for bad outcomes that are possible and that the policy's episodes happen to lack, where a normal
 * bound errs. It is only asymptotic, since the log may lack the worst outcome altogether.
 */
final class CautiousBound {
    static final String NAME = "t+betting";

    private CautiousBound() {}

    /**
     * The bound on one policy's value minus another's. Either may be absent.
     *
     * @param terms the estimator's own terms of that difference
     * @param weighted the estimator, if it is importance sampling, whose terms can respect the limits
     * @param weight the weight that the policies' own episodes typically have
     */
    static Evidence of(
            @Nullable Problem gaining,
            @Nullable Problem losing,
            Sample terms,
            @Nullable Estimator weighted,
            SeenLimits seen,
            double weight) {
        Problem problem = gaining != null ? gaining : Objects.requireNonNull(losing);
        UnitBounds bounds = new UnitBounds(problem);
        double delta = problem.settings().delta();
        List<Diagnostics> both = Stream.of(gaining, losing)
                .filter(Objects::nonNull)
                .map(Problem::diagnostics)
                .toList();
        if (weighted == null) {
            Range returns = seen.declaredIn(problem).possibleReturns();
            double mean = Pooling.mean(problem, terms);
            double fall =
                    gaining == null ? mean + returns.high() : losing == null ? mean - returns.low() : returns.width();

            return bounds.betAbove(mean - weight * Math.max(0, fall), terms, delta)
                    .orLower(bounds.normal(terms, delta));
        }
        Problem first = gaining == null ? null : seen.declaredIn(gaining);
        Problem second = losing == null ? null : seen.declaredIn(losing);
        double ceiling = both.stream()
                .mapToDouble(each -> each.maxWeight().orElseThrow())
                .reduce(1, Math::max);
        Sample limited = BoundedGain.suiting(first, second, ceiling).terms(weighted, first, second);
        return guarded(
                bounds.betAbove(limited.possible().low(), limited, delta).orLower(bounds.normal(terms, delta)),
                gaining,
                losing);
    }

    /** A bound on importance-weighted terms, which must also hold up with the weights scaled to average 1. */
    static Evidence guarded(Evidence bound, @Nullable Problem gaining, @Nullable Problem losing) {
        Problem problem = gaining != null ? gaining : Objects.requireNonNull(losing);
        return BoundedGain.selfNormalised(gaining, losing)
                .filter(terms -> UnitSizes.of(problem).units() > 1)
                .map(terms -> bound.orLower(
                        new UnitBounds(problem).normal(terms, problem.settings().delta())))
                .orElse(bound);
    }
}
