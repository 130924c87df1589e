package vouch.repro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tech.tablesaw.api.Table;
import vouch.api.Vouch;
import vouch.core.Range;
import vouch.environments.Environments;
import vouch.log.Log;
import vouch.neural.Neural;
import vouch.neural.NeuralLearner;
import vouch.policy.Policies;
import vouch.repro.models.ReplayTask;
import vouch.simulation.Environment;

class LocomotionScoresTest {
    @Test
    void theTableHoldsEachSeedsLastReturnAndASecondRunTrainsNothing(@TempDir Path folder) throws IOException {
        Environment world = Environments.pendulum(10);
        Log log = world.rollouts(Policies.uniform(), 5, 1);
        AtomicInteger trainings = new AtomicInteger();
        NeuralLearner<?> learner =
                Neural.bc().device("jvm").network(Neural.mlp(4)).updates(20);
        ReplayTask task = new ReplayTask(
                "pendulum",
                Environments::pendulum,
                10,
                () -> {
                    trainings.incrementAndGet();
                    return log;
                },
                new Range(-200, 0));
        LocomotionScores scores = new LocomotionScores(
                List.of(new LocomotionScores.Entry(task, learner, 7.5)), folder, folder.resolve("checkpoints"));
        double expected = IntStream.rangeClosed(1, 3)
                .mapToDouble(seed -> world.returns(
                                Policies.withoutNoise(Vouch.learn(log)
                                        .with(learner)
                                        .seed(seed)
                                        .run()
                                        .policy()),
                                10,
                                1_000)
                        .mean())
                .average()
                .orElseThrow();

        scores.run("pendulum/bc", 1);
        Table table = scores.run("", 1);

        assertThat(trainings).hasValue(3);
        assertThat(scores.curves().get("pendulum").plot().getSeriesMap()).containsKey("bc");
        assertThat(Files.readAllLines(folder.resolve("scores.csv")))
                .hasSize(2)
                .first()
                .isEqualTo("task,log,learner,updates,seeds,mean,se,normalised,published");
        assertThat(table.doubleColumn("mean").getDouble(0)).isCloseTo(expected, within(0.02));
        assertThat(table.doubleColumn("normalised").getDouble(0)).isCloseTo((expected + 200) / 2, within(0.07));
        assertThat(Files.readAllLines(folder.resolve("logs.csv")))
                .hasSize(2)
                .last()
                .asString()
                .startsWith("pendulum,replay,5,50,");
        assertThatThrownBy(() -> scores.run("mopo", 1)).hasMessageContaining("Use one of: bc");
    }

    @Test
    void theCommittedScoresAreTheMeansOfTheCommittedCurvesLastReturns() {
        Table curves = Reproduction.locomotion("curves");

        assertThat(Reproduction.locomotion("scores").stream().map(row -> {
                    Table last = curves.where(curves.stringColumn("task")
                            .isEqualTo(row.getString("task"))
                            .and(curves.stringColumn("learner").isEqualTo(row.getString("learner")))
                            .and(curves.stringColumn("curve").isEqualTo("score"))
                            .and(curves.intColumn("update").isEqualTo(row.getInt("updates"))));
                    return last.numberColumn("value").mean() / row.getNumber("mean");
                }))
                .isNotEmpty()
                .allSatisfy(ratio -> assertThat(ratio).isCloseTo(1, within(1e-3)));
        assertThatThrownBy(() -> Reproduction.locomotion("score")).hasMessageContaining("Use scores, curves or logs");
    }
}
