package vouch.gymnasium;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import vouch.environments.TabularEnvironment;
import vouch.policy.Policies;

class IcuSepsisTest {
    /** The paper gives 0.78, 0.78 and 0.88. Few episodes last beyond 80 steps. */
    @Test
    void itsValuesAreThePublishedOnes() {
        Needs.icuSepsis();
        TabularEnvironment world = IcuSepsis.icuSepsis().environment().withHorizon(80);

        assertThat(world.value(Policies.uniform())).isCloseTo(0.78, within(0.006));
        assertThat(world.value(IcuSepsis.icuSepsis().clinicians())).isCloseTo(0.78, within(0.006));
        assertThat(world.optimalValue()).isCloseTo(0.88, within(0.006));
    }
}
