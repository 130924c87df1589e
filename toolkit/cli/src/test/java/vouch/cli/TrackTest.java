package vouch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import vouch.api.SavedResult;
import vouch.api.Track;
import vouch.api.Trend;
import vouch.api.Vouch;
import vouch.environments.DriftingWorld;
import vouch.estimators.Drift;
import vouch.method.Estimate;
import vouch.policy.Policies;

class TrackTest {
    @TempDir
    Path folder;

    private Path days() throws IOException {
        return Files.writeString(folder.resolve("days.csv"), """
                day,action,reward,propensity
                2024-03-04,a,4,0.25
                2024-03-01,a,1,0.25
                2024-03-01,b,0,0.75
                2024-03-04,b,3,0.75
                2024-03-02,a,0,0.25
                2024-03-02,b,3,0.75
                """);
    }

    @Test
    void eachDayHasItsOwnEstimateAndAnEmptyOneHasNone() throws IOException {
        String line = "track --column time=day --every day --target uniform --estimators is --format json";
        JsonNode json = Run.of(line, days()).json();
        JsonNode pooled = Run.of(line + " --window 1", days()).json();

        assertThat(json.get("periods").findValuesAsText("period"))
                .containsExactly("2024-03-01", "2024-03-02", "2024-03-03", "2024-03-04");
        assertThat(json.get("periods").findValuesAsText("value")).containsExactly("1.0", "1.0", "5.0");
        assertThat(json.get("warnings").toString())
                .contains("no estimates, in 2024-03-03", "In period 2024-03-01, and likewise in 2 more");
        assertThat(pooled.at("/periods/3/estimates/0/value").asDouble()).isEqualTo(3);
        assertThat(pooled.at("/periods/3/estimates/0/guarantee").asText()).isEqualTo("none");
    }

    @Test
    void aLogWithoutTimesIsBadInput() throws IOException {
        Run run = Run.of("track --target uniform", days());

        assertThat(run.exit()).isEqualTo(2);
        assertThat(run.err()).contains("days.csv", "--column time=NAME");
    }

    @Test
    void aTrendFollowsTheTruthOnAnyThreadsAndCanBeSaved() {
        DriftingWorld world = DriftingWorld.driftingTree(1, 6, 1);
        Track question = Vouch.track(world.rollouts(Policies.uniform(), 300, 1)).policy(world.target());
        Trend trend = question.threads(2).run();
        double[] truth = world.values(world.target());
        List<Estimate> estimates = List.copyOf(trend.estimates("reg").values());
        trend.save(folder.resolve("trend.vouch"));
        SavedResult saved = Vouch.loadResult(folder.resolve("trend.vouch"));

        assertThat(IntStream.range(0, 101)
                        .filter(k -> estimates.get(k).lower().orElseThrow() < truth[k]
                                && truth[k] < estimates.get(k).upper().orElseThrow()))
                .hasSizeBetween(88, 100);
        assertThat(trend.forecast("reg").orElseThrow()).isCloseTo(truth[100], within(0.1));
        assertThat(question.threads(1).run().toJson()).isEqualTo(trend.toJson());
        assertThat(saved.toText()).isEqualTo(trend.toText());
        assertThat(saved.plot()
                        .getStyler()
                        .getxAxisTickLabelsFormattingFunction()
                        .apply(10.5))
                .doesNotContain("10");
        assertThatThrownBy(() ->
                        question.with(Drift.difference(), Drift.difference()).run())
                .hasMessageContaining("named(...)");
    }
}
