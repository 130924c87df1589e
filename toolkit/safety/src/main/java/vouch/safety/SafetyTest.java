package vouch.safety;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bound;
import vouch.core.Guarantee;
import vouch.core.Lazy;
import vouch.core.Obstacle;
import vouch.core.Reason;
import vouch.core.Text;
import vouch.method.Estimate;
import vouch.method.Estimator;
import vouch.method.Problem;
import vouch.method.internal.Assumptions;
import vouch.method.internal.Pooling;

/**
 * Certifies a policy when a 1 − δ lower bound on its value, or on its gain over a baseline policy, exceeds the
 * threshold and has a guarantee. A policy that does not beat the baseline is then certified with probability at most δ.
 * That rests on the assumptions of the estimator and the bound, and on a policy that was chosen without seeing these
 * episodes.
 *
 * <p>Thomas, Theocharous and Ghavamzadeh (2015), "High Confidence Off-Policy Evaluation", doi:10.1609/aaai.v29i1.9541.
 */
public final class SafetyTest {
    /** A gain this small, relative to the rewards, is rounding error. */
    private static final double ROUNDING = 1e-12;

    private final Estimate estimate;
    private final boolean clears;
    private final Lazy<Optional<Obstacle>> obstacle;
    private final List<String> advice;

    private SafetyTest(Problem problem, Baseline baseline, Estimator estimator, @Nullable Bound asked) {
        estimate = problem.safetyBound(estimator, baseline.policy().orElse(null), baseline.level(), asked);
        double scale = problem.reduce(
                        part -> IntStream.range(0, part.steps())
                                .mapToDouble(row -> Math.abs(part.log().reward(row)))
                                .sum(),
                        Double::sum)
                / problem.episodes();
        clears = estimate.asReward().lower().orElse(Double.NEGATIVE_INFINITY) > baseline.level() + ROUNDING * scale;
        obstacle = new Lazy<>(() -> estimate.obstacle()
                .or(() -> clears ? Optional.empty() : Optional.of(shortfall(problem, baseline, estimator))));
        advice = asked == null && estimate.guarantee() == Guarantee.ASYMPTOTIC
                ? towardsFiniteSample(problem, estimator)
                : List.of();
    }

    /**
     * Runs the test. Given no bound, it bets if the limits are declared, and otherwise takes the lesser of Student's t
     * and a bet on the limits seen.
     */
    public static SafetyTest run(Problem problem, Baseline baseline, Estimator estimator, @Nullable Bound asked) {
        return new SafetyTest(problem, baseline.on(problem.outline()), estimator, asked);
    }

    /** Why a bound with a guarantee does not clear the baseline. */
    private Obstacle shortfall(Problem problem, Baseline baseline, Estimator estimator) {
        if (estimate.asReward().value() < baseline.level()
                && problem.fallsShort(estimator, baseline.policy().orElse(null), baseline.level())) {
            return worse(baseline);
        }
        return Assumptions.unsupported(problem, "The policy")
                .or(() -> baseline.policy()
                        .flatMap(other -> Assumptions.unsupported(problem.withPolicy(other), "The baseline")))
                .filter(found -> estimate.effectiveSampleSize().isEmpty())
                .orElseGet(() -> new Obstacle(
                        Reason.TOO_LITTLE_EVIDENCE,
                        "The log holds too little evidence to show, with "
                                + Text.percent(1 - problem.settings().delta()) + " confidence, that it beats "
                                + baseline + ".",
                        estimate.asReward().value() > baseline.level()
                                ? "A larger log may show it, and plan(probability), or --plan, forecasts how large."
                                : "Its estimate does not beat it either, so try another policy."));
    }

    /** The obstacle of a policy that is shown to fall short. */
    public static Obstacle worse(Baseline baseline) {
        return new Obstacle(
                Reason.WORSE,
                "It is worse than " + baseline + ".",
                "More data will not change that, so try another policy.");
    }

    private static List<String> towardsFiniteSample(Problem problem, Estimator estimator) {
        if (problem.outline().propensityModel().isPresent()) {
            return List.of();
        }
        List<String> steps = new ArrayList<>();
        if (Double.isInfinite(problem.settings().rewards().low())
                && Double.isInfinite(problem.settings().returns().low())) {
            steps.add("declare the range of the " + (problem.outline().isCost() ? "costs" : "rewards")
                    + " with rewardsIn(low, high), or --reward-range LO:HI");
        }
        if (!Pooling.limitsUnits(problem)) {
            steps.add("declare the most episodes that a unit can have, each counted with its sampling weight, "
                    + "with maxUnitSize(size), or --max-unit-size SIZE");
        }
        return List.of("This verdict is asymptotic. For a finite-sample one, "
                + (steps.isEmpty() ? "use is or pdis in place of " + estimator.name() : String.join("; and ", steps))
                + ".");
    }

    /** The outcome. */
    public Verdict verdict() {
        return clears && estimate.guarantee() != Guarantee.NONE ? Verdict.CERTIFIED : Verdict.NOT_CERTIFIED;
    }

    /** Whether the bound clears the baseline. Without a guarantee that certifies nothing. */
    public boolean clears() {
        return clears;
    }

    /** Why the policy is not certified; empty if it is. */
    public Optional<Obstacle> obstacle() {
        return obstacle.get();
    }

    /** The value, or the gain over a baseline policy, with its bound and guarantee. */
    public Estimate estimate() {
        return estimate;
    }

    /** What to know about the strength of the verdict. */
    public List<String> advice() {
        return advice;
    }
}
