package vouch.bench;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.Table;
import vouch.api.Vouch;
import vouch.bounds.Bounds;
import vouch.core.Text;
import vouch.environments.TabularEnvironment;
import vouch.estimators.Estimators;
import vouch.estimators.LongHorizons;
import vouch.gymnasium.IcuSepsis;
import vouch.policy.Policies;
import vouch.policy.Policy;

/**
 * Compares per-decision with marginal weights on ICU-Sepsis, as the horizon grows. The clinicians make the log. The
 * target is the clinicians with eight times the odds of each state's best dose, so it takes no dose that they never
 * give.
 */
final class HorizonBenchmark {
    private static final List<Integer> HORIZONS = List.of(2, 5, 10, 20, 50);
    private static final int PATIENTS = 10_000;
    private static final double ODDS = 8;

    private HorizonBenchmark() {}

    static void run(Path file, int trials) {
        IcuSepsis icu = IcuSepsis.icuSepsis();
        Policy best = icu.environment().withHorizon(50).optimalPolicy();
        Policy target = Policies.withProbabilities(state -> {
                    double[] weights = icu.clinicians().at(state).probabilities();
                    double[] favoured = best.at(state.atStep(0)).probabilities();
                    Arrays.setAll(weights, dose -> weights[dose] * (favoured[dose] > 0 ? ODDS : 1));
                    return MathArrays.normalizeArray(weights, 1);
                })
                .named("nudged clinicians");
        Table all = HORIZONS.stream()
                .map(horizon -> {
                    TabularEnvironment world = icu.environment().withHorizon(horizon);
                    var result = Vouch.experiment(world)
                            .logging(icu.clinicians())
                            .target(target)
                            .compare(
                                    Estimators.pdis(),
                                    Estimators.pdwis(),
                                    LongHorizons.stateMis(),
                                    LongHorizons.pairMis(),
                                    LongHorizons.drl())
                            .bound(Bounds.studentT())
                            .sampleSizes(PATIENTS)
                            .trials(trials)
                            .run();
                    Table table = result.table().selectColumns("estimator", "answered", "bias", "rmse", "coverage");
                    System.out.println("Horizon " + horizon + ". The clinicians' own value is "
                            + Text.number(world.value(icu.clinicians())) + ".\n" + result + "\n");
                    return table.addColumns(IntColumn.create(
                            "horizon",
                            Collections.nCopies(table.rowCount(), horizon).toArray(Integer[]::new)));
                })
                .reduce(Table::append)
                .orElseThrow();
        Vouch.export(all, file);
    }
}
