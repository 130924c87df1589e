package vouch.gymnasium;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import vouch.core.internal.Variables;
import vouch.log.Log;
import vouch.method.Learned;
import vouch.method.Learner;
import vouch.policy.Policies;

class RecordedEnvironmentTest {
    @Test
    void aReplayLogHoldsTheEpisodesThatALearnerRanAndIsMadeOnce(@TempDir Path cache) {
        Needs.gymnasium();
        List<Log> seen = new ArrayList<>();
        Learner learner = lesson -> {
            IntStream.range(0, 3)
                    .forEach(
                            seed -> seen.add(lesson.environment().orElseThrow().rollouts(Policies.uniform(), 1, seed)));
            return new Learned(Policies.uniform(), List.of(), List.of());
        };
        Variables variables = new Variables(Map.of("VOUCH_CACHE", cache.toString()));
        Log log = Locomotion.hopper().replay(learner, 1, variables);

        assertThat(Locomotion.hopper().replay(learner, 1, variables).fingerprint())
                .isEqualTo(log.fingerprint());
        assertThat(seen).hasSize(3);
        assertThat(IntStream.range(0, log.episodes())
                        .mapToObj(e -> log.discountedReturn(e, 1))
                        .toList())
                .isEqualTo(
                        seen.stream().map(each -> each.discountedReturn(0, 1)).toList());
        assertThat(log.hasPropensities()).isTrue();
    }
}
