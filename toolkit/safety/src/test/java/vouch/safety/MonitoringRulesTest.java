package vouch.safety;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Map;
import org.junit.jupiter.api.Test;
import vouch.bounds.Bounds;
import vouch.bounds.Sample;
import vouch.core.Range;
import vouch.estimators.Estimators;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Evidence;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.Policies;
import vouch.safety.internal.DataPlan;
import vouch.safety.internal.SequentialTest;

/** The running figures of the sequential test, and the plan for a pilot without spread. */
class MonitoringRulesTest {
    private static Log batch(double... rewards) {
        return LogReader.of(Map.of("action", new int[rewards.length], "reward", rewards))
                .load();
    }

    @Test
    void readingsComeOldestFirstAndAverageAllTheEpisodes() {
        Problem first = Problem.of(
                batch(0, 0), Policies.loggingPolicy(), Settings.defaults().rewards(new Range(0, 9)));
        SequentialTest test = SequentialTest.start(first, Baseline.of(0), Estimators.is());
        assertThat(test.reading().lowerBound()).isZero();
        assertThat(test.verdict()).isEqualTo(Verdict.NOT_CERTIFIED);
        assertThat(test.add(batch(3, 5, 7)).add(batch(9)).readings().stream()
                        .mapToDouble(SequentialTest.Reading::estimate)
                        .toArray())
                .containsExactly(new double[] {0, 3, 4}, within(1e-12));
    }

    @Test
    void aPilotWithoutSpreadIsCertainEitherWay() {
        Evidence pilot = new Evidence(Sample.of(1, 1, 1), Bounds.studentT(), 0.05);
        assertThat(new DataPlan(pilot, 0.9).chance(10)).isEqualTo(1);
        assertThat(new DataPlan(pilot, 1).chance(10)).isZero();
    }
}
