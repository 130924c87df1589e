package vouch.neural;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import vouch.log.Action;
import vouch.log.Log;
import vouch.method.Lesson;
import vouch.neural.offline.Td3Bc;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.simulation.DoubleCheck;

class CabiTest {
    private static final Cabi CABI = Neural.cabi().model(Line.ENSEMBLE).policy(Line.tiny(Neural.cvae()));

    @Test
    void allRealStepsIsTheBaseLearner() {
        Log larger = CABI.augment(Line.LOG, 1);
        Td3Bc learner = Line.tiny(Neural.td3Bc());
        double alone = Line.action(learner, Lesson.of(Line.LOG));
        assertThat(Line.action(learner.realShare(1), Lesson.of(larger))).isEqualTo(alone);
        assertThat(Line.action(learner.realShare(0.5), Lesson.of(larger))).isNotEqualTo(alone);
        assertThat(learner.learn(Lesson.of(larger)).policy().wasLearnedFrom(Line.LOG))
                .isTrue();
    }

    @Test
    void bothModelsLearnTheLineAndARunResumes(@TempDir Path folder) {
        Cabi cabi = CABI.model(Line.ENSEMBLE
                .network(Neural.mlp())
                .learningRate(0.03)
                .batchSize(64)
                .updates(500));
        DoubleCheck check = cabi.fit(Line.LOG, 1, folder.resolve("run"));
        assertThat(((Ensemble) check.forward())
                        .meanNext(Line.at(0.5), Action.continuous(0.4))
                        .feature(0))
                .isCloseTo(0.9, within(0.03));
        assertThat(((Ensemble) check.backward())
                        .meanNext(Line.at(0.5), Action.continuous(0.4))
                        .feature(0))
                .isCloseTo(0.1, within(0.03));
        assertThat(cabi.fit(Line.LOG, 1, folder.resolve("run"))
                        .augment(Line.LOG, 1)
                        .fingerprint())
                .isEqualTo(cabi.augment(Line.LOG, 1).fingerprint())
                .isEqualTo(CABI.models(check.forward(), check.backward())
                        .augment(Line.LOG, 1)
                        .fingerprint())
                .isNotEqualTo(CABI.augment(Line.LOG, 1).fingerprint());
    }

    @Test
    void theAutoencoderFollowsTheStateAndSaves(@TempDir Path folder) {
        Log log =
                new Line(0).rollouts(Policies.gaussian(state -> new double[] {-0.8 * state.feature(0)}, 0.05), 100, 1);
        Policy policy = Line.tiny(Neural.cvae())
                .learningRate(0.01)
                .updates(500)
                .learn(Lesson.of(log))
                .policy();
        assertThat(Line.action(policy, 0.5))
                .isCloseTo(-0.4, within(0.12))
                .isEqualTo(Line.action(Line.reloaded(policy, folder), 0.5));
        assertThatThrownBy(() -> policy.probability(Line.at(0), Action.continuous(0)))
                .hasMessageContaining("no density");
    }
}
