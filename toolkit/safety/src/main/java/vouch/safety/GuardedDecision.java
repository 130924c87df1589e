package vouch.safety;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import vouch.core.Guarantee;
import vouch.core.Obstacle;
import vouch.policy.Policy;

/**
 * What a search among candidates with guardrails decided.
 *
 * @param adopted the position of the winner among the candidates, if one passed
 * @param policy the winner, or else the baseline
 * @param guarantee how far the probability δ of adopting a policy that breaks a guardrail can be relied on
 * @param level the probability of error at which the tested candidates were bounded together
 * @param tested the candidates that were tested, highest gain first
 * @param noiseScale for SNPL, the Laplace scale of its threshold, in units of the outcomes' sizes
 * @param obstacle what rules a guarantee out for the best candidate, if none was adopted
 * @param baselines for each guardrail, the baseline's estimated mean of its outcome
 */
public record GuardedDecision(
        OptionalInt adopted,
        Policy policy,
        Guarantee guarantee,
        double level,
        List<Tested> tested,
        OptionalDouble noiseScale,
        Optional<Obstacle> obstacle,
        List<Double> baselines) {
    /**
     * One tested candidate.
     *
     * @param index its position among the candidates
     * @param gain its estimated gain in the reward over the baseline
     * @param slacks for each guardrail, how far its estimate lies on the safe side of the limit
     * @param lowerBounds the lower bounds on those
     */
    public record Tested(int index, double gain, List<Double> slacks, List<Double> lowerBounds) {
        /** Whether every bound is above zero. */
        public boolean passed() {
            return lowerBounds.stream().allMatch(bound -> bound > 0);
        }
    }
}
