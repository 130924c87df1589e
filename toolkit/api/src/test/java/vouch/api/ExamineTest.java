package vouch.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import vouch.core.Guarantee;
import vouch.environments.MarkovTask;
import vouch.estimators.Estimators;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.method.Estimate;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.simulation.DynamicsLearner;
import vouch.simulation.Penalty;
import vouch.simulation.TransitionModel;

class ExamineTest {
    private static final MarkovTask DRIFT = MarkovTask.correlatedDrift();
    private static final Log LOG = DRIFT.log(20, 1);

    private static TransitionModel shifted(ToDoubleFunction<Action> shift) {
        return DRIFT.dynamics()
                .amended((state, action, drawn) -> drawn.withNext(State.of(
                        state.space(),
                        state.actions(),
                        0,
                        drawn.next().feature(0) + shift.applyAsDouble(action),
                        drawn.next().feature(1))));
    }

    @Test
    void theTrueDynamicsHaveTheNoiseAsTheirErrorAndAreCalibrated() {
        ModelReport report = Vouch.examine(LOG).model(DRIFT.dynamics()).run();
        assertThat(report.table().numberColumn("error").asDoubleArray())
                .containsExactly(new double[] {0.1, 0.1, 0}, within(0.006));
        assertThat(report.coverage()).isCloseTo(0.9, within(0.02));
        assertThat(report.rolloutErrors()).hasSize(50);
        // Two courses with their own noise differ by √(2 × 0.01 / 0.19) in the end, and by √0.02 after one step.
        assertThat(report.rolloutErrors().get(49) / report.rolloutErrors().get(0))
                .isCloseTo(1 / Math.sqrt(0.19), withinPercentage(15));
        assertThat(report.plots()).hasSize(4);
        assertThat(report.toJson()).contains("\"cutRollouts\"");
    }

    @Test
    void aBiasedModelIsToldOffAndItsErrorsAreRanked() {
        ModelReport report = Vouch.examine(LOG)
                .model(shifted(action -> 1 + action.values()[0]))
                .uncertainty(Penalty.given((state, action) -> action.values()[0]))
                .run();
        assertThat(report.uncertaintyCorrelation().orElseThrow()).isGreaterThan(0.95);
        assertThat(String.join(" ", report.warnings()))
                .contains("90% intervals hold only", "200 of 200 rollouts were cut");
    }

    @Test
    void aLearnerNeverSeesTheEpisodesThatJudgeIt(@TempDir Path folder) {
        List<Integer> sizes = new ArrayList<>();
        ModelReport report = Vouch.examine(LOG)
                .model((DynamicsLearner) (log, seed) -> {
                    sizes.add(log.episodes());
                    return DRIFT.dynamics();
                })
                .run();
        assertThat(sizes).containsExactly(16);
        assertThat(report.toText()).contains("on 400 logged steps");
        report.save(folder.resolve("report.vouch"));
        assertThat(Vouch.loadResult(folder.resolve("report.vouch")).toString()).isEqualTo(report.toString());
    }

    @Test
    void badInputIsExplained() {
        assertThatThrownBy(() -> Vouch.examine(LOG).run()).hasMessageContaining("no model");
        assertThatThrownBy(() ->
                        Vouch.examine(LOG).model(shifted(action -> Double.NaN)).run())
                .hasMessageContaining("not finite");
        assertThatThrownBy(() -> Vouch.examine(MarkovTask.jump().log(5, 1))
                        .model(DRIFT.dynamics())
                        .run())
                .hasMessageContaining("at least 10 steps");
    }

    private static Estimate value(TransitionModel model, Policy policy) {
        return Problem.of(LOG, policy, Settings.defaults().discount(0.9).seed(3))
                .estimate(Estimators.modelBased(model.environment(LOG), 400));
    }

    @Test
    void evaluationInTheTrueDynamicsIsMonteCarloAndCarriesNoGuarantee() {
        Estimate estimate = value(DRIFT.dynamics(), Policies.uniform());
        // The gap's variance after t steps is 0.002 (1 − 0.81^t) / 0.19.
        assertThat(estimate.value()).isCloseTo(-0.002 / 0.19 * (10 - 1 / (1 - 0.9 * 0.81)), withinPercentage(8));
        assertThat(estimate.guarantee()).isEqualTo(Guarantee.NONE);
        assertThat(value(DRIFT.dynamics().amended((state, action, drawn) -> drawn.withReward(3)), Policies.uniform())
                        .value())
                .isCloseTo(3 * (1 - Math.pow(0.9, 100)) / 0.1, within(1e-9));
        assertThat(value(shifted(action -> 9), Policies.uniform()).warnings())
                .anyMatch(warning -> warning.contains("400 of 400 episodes left the range of the log"));
    }
}
