package vouch.environments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.api.Test;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;
import vouch.bounds.Sample;
import vouch.log.Grouping;
import vouch.policy.Policies;
import vouch.simulation.ExactEnvironment;

class DriftingWorldTest {
    private static final Table RATINGS = Table.create(
            IntColumn.create("user", 7, 3, 3, 7),
            IntColumn.create("interval", 1, 1, 0, 0),
            DoubleColumn.create("drama", 5, 0, 1, 4),
            DoubleColumn.create("horror", 0, 3, 2, 0));

    @Test
    void exactValuesAgreeWithRolloutsAndChange() {
        for (DriftingWorld world : List.of(DriftingWorld.driftingLabels(300, 1), DriftingWorld.driftingTree(3, 4, 1))) {
            double[] values = world.values(world.target());
            ExactEnvironment late = world.at(30);
            Sample returns = late.returns(world.target(), 20_000, 1);

            assertThat(values[30]).isCloseTo(returns.mean(), within(4 * returns.standardError()));
            assertThat(Math.abs(values[30] - values[10])).isGreaterThan(8 * returns.standardError());
            assertThat(values[30]).isBetween(late.value(Policies.uniform()), late.optimalValue());
            assertThat(world.rollouts(Policies.uniform(), 2, 1).labels(Grouping.INTERVAL))
                    .hasSize(world.periods());
        }
    }

    @Test
    void ratingsPayAsTheirTableSays() {
        DriftingWorld world = DriftingWorld.driftingRatings(RATINGS);
        // The mean ratings are 0.5 and 2.5 for user 3, and 4.5 and 0 for user 7.
        double low = drama(0.5, 2.5);
        double high = drama(4.5, 0);

        assertThat(world.values(Policies.always("drama"))).containsExactly(2.5, 2.5);
        assertThat(world.at(1).optimalValue()).isEqualTo(4);
        assertThat(world.values(world.target()))
                .containsExactly(
                        new double[] {(low + 2 * (1 - low) + 4 * high) / 2, (3 * (1 - low) + 5 * high) / 2},
                        within(1e-12));
        assertThat(world.population().episodes()).isEqualTo(2);
    }

    private static double drama(double own, double other) {
        return 1 / (1 + Math.exp(4 / (1 + Math.exp(7.5 - 3 * other)) - 4 / (1 + Math.exp(7.5 - 3 * own))));
    }

    @Test
    void badRatingsAreExplained() {
        assertThatThrownBy(() -> DriftingWorld.driftingRatings(RATINGS.first(3)))
                .hasMessageContaining("one for each user in each interval");
        assertThatThrownBy(() -> DriftingWorld.driftingRatings(RATINGS.rejectColumns("user")))
                .hasMessageContaining("They need \"user\"");
        assertThatThrownBy(() -> DriftingWorld.driftingRatings(
                        RATINGS.copy().addColumns(DoubleColumn.create("war", 1, 9, 1, 1))))
                .hasMessageContainingAll("Row 2", "war");
    }
}
