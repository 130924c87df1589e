package vouch.estimators.internal.weighted;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import vouch.bounds.Bounds;
import vouch.bounds.Sample;
import vouch.core.Range;
import vouch.estimators.Logs;
import vouch.log.Log;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.Policies;

/** The terms behind finite-sample bounds, worked by hand. The weights are 1.5 and 2.25, and then 0.5. */
class ShiftedTermsTest {
    private static final Log LOG = Logs.csv("episode,action,reward,propensity|1,a,2,0.5|1,a,1,0.5|2,b,3,0.5");
    private static final Settings LIMITS =
            Settings.defaults().rewards(new Range(1, 3)).horizon(2).maxWeight(3);

    private static ShiftedTerms perDecision(Settings settings) {
        return new ShiftedTerms(Problem.of(LOG, Logs.fixed(0.75, 0.25), settings), WeightedForm.PER_DECISION);
    }

    @Test
    void onlyTheFirstRewardIsMeasuredFromAPositiveFloor() {
        Sample terms = perDecision(LIMITS).boundedBelow();
        assertThat(terms.values()).containsExactly(1 + 1.5 * 1 + 2.25 * 1, 1 + 0.5 * 2);
        assertThat(terms.possible()).isEqualTo(new Range(1, 1 + 3 * 5));
    }

    @Test
    void fromAboveAStepThatNeverCameCountsAsFallingShort() {
        assertThat(perDecision(LIMITS).boundedAbove().values())
                .containsExactly(new double[] {6 - 1.5 * 1 - 2.25 * 2, 6 - 0.5 * 3}, within(1e-12));
    }

    @Test
    void aTighterLeastReturnWeighsWholeEpisodes() {
        Sample terms = perDecision(LIMITS.returns(new Range(2, 4))).boundedBelow();
        assertThat(terms.values()).containsExactly(2 + 2.25, 2 + 0.5);
        assertThat(terms.possible()).isEqualTo(new Range(2, 2 + 3 * 2));
    }

    @Test
    void aTighterGreatestReturnNarrowsTheRangeAlone() {
        Sample terms = perDecision(LIMITS.returns(new Range(1, 4))).boundedBelow();
        assertThat(terms.values()).containsExactly(4.75, 2);
        assertThat(terms.possible()).isEqualTo(new Range(1, 1 + 3 * 3));
    }

    @Test
    void hcopesThresholdStaysAboveTheSpanOfTheReturns() {
        Problem problem = Problem.of(
                Logs.csv("action,reward" + "|a,0.1".repeat(40)),
                Policies.loggingPolicy(),
                Settings.defaults().rewards(new Range(0, 1)));
        assertThat(Bounds.hcope().lower(new ShiftedTerms(problem, WeightedForm.WHOLE_EPISODES).boundedBelow(), 0.05))
                .isCloseTo(0.1 - 7 * Math.log(40) / (3 * 37), within(1e-12));
    }
}
