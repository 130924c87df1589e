package vouch.repro.hcope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import vouch.core.Range;
import vouch.core.Seeds;
import vouch.environments.Environments;
import vouch.estimators.Estimators;
import vouch.log.Log;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.Policies;
import vouch.policy.Policy;

class ClickLawTest {
    @Test
    void itsMeanIsTheTargetsValueUnderEitherLogger() {
        assertThat(new ClickLaw(0.5).mean()).isCloseTo(0.086, within(1e-9));
        assertThat(new ClickLaw(0.75).mean()).isCloseTo(0.086, within(1e-9));
    }

    @Test
    void itsDrawsLookLikeTheTermsOfARealLog() {
        Policy target = Policies.withProbabilities(state -> new double[] {0.75, 0.25});
        Log log = Environments.marketing().rollouts(Policies.uniform(), 40_000, 1);
        double[] real = Problem.of(log, target, Settings.defaults().rewards(new Range(0, 1)))
                .boundedTerms(Estimators.is(), null)
                .values();
        double[] drawn = new ClickLaw(0.5).draw(400_000, Seeds.random(1, "test", 0));

        for (double level : new double[] {0, 0.05, 1, 5}) {
            double share = DoubleStream.of(drawn).filter(value -> value > level).count() / 400_000.0;
            assertThat(DoubleStream.of(real).filter(value -> value > level).count() / 40_000.0)
                    .isCloseTo(share, within(4 * Math.sqrt(share / 40_000)));
        }
    }
}
