package vouch.repro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.Table;
import vouch.bounds.Sample;
import vouch.core.Range;
import vouch.environments.Environments;
import vouch.neural.Neural;
import vouch.neural.offline.Bc;
import vouch.policy.Policies;
import vouch.repro.models.ReplayTask;
import vouch.repro.models.Sheet;

class SharedTrainingsTest {
    private static final ReplayTask TASK = new ReplayTask(
            "pendulum",
            Environments::pendulum,
            10,
            () -> Environments.pendulum(10).rollouts(Policies.uniform(), 5, 1),
            new Range(-200, 0));
    private static final Bc CLONING = Neural.bc().device("jvm").network(Neural.mlp(4));

    @TempDir
    Path folder;

    private Table scores(int updates) throws IOException {
        return new LocomotionScores(
                        List.of(new LocomotionScores.Entry(TASK, CLONING.updates(updates), 1)),
                        folder,
                        folder.resolve("checkpoints"))
                .run("", 1);
    }

    private Sample claimed(UnaryOperator<Variation> vary) {
        Study study = new Study(
                vary.apply(
                        Reproduction.varying("mopo").threads(1).changed(run -> run.cache = folder.resolve("trials"))),
                new TrialCache(null, ""));
        return Sheet.replayed(
                        study,
                        "replay",
                        TASK,
                        List.of("return"),
                        replay -> Map.of("return", replay.score("bc", replay.shortened(CLONING, 20), replay.log())))
                .get("return");
    }

    private List<String> checkpoints() {
        return Stream.of(folder.resolve("checkpoints").toFile().list()).sorted().toList();
    }

    @Test
    void aPaperMeetsTheTrainingsOfTheScoresUnlessItsSeedOrSettingsDiffer() throws IOException {
        double mean = scores(20).doubleColumn("mean").getDouble(0);

        assertThat(claimed(run -> run).mean()).isCloseTo(mean, within(0.02));
        assertThat(claimed(run -> run.set("replay.updates", 200)).mean()).isNotCloseTo(mean, within(0.02));
        assertThat(checkpoints()).containsExactly("pendulum-bc-20-1", "pendulum-bc-20-2", "pendulum-bc-20-3");

        claimed(run -> run.seed(2));
        assertThat(checkpoints()).hasSize(6).endsWith("pendulum-bc-20-6");
    }

    @Test
    void aLongerTrainingReplacesTheCurvesOfAShorterOne() throws IOException {
        scores(20);

        assertThat(scores(40).intColumn("seeds")).containsExactly(3);
        Table curves = Table.read().csv(folder.resolve("curves.csv").toFile());
        assertThat(curves.selectColumns("seed", "curve", "update")
                        .dropDuplicateRows()
                        .rowCount())
                .isEqualTo(curves.rowCount());
        assertThat(curves.intColumn("update").max()).isEqualTo(40);
    }
}
