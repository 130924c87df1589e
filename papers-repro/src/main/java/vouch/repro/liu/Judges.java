package vouch.repro.liu;

import java.nio.DoubleBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import vouch.estimators.Estimators;
import vouch.estimators.Models;
import vouch.log.Log;
import vouch.method.Regressor;
import vouch.method.Settings;
import vouch.neural.Neural;
import vouch.policy.Policy;
import vouch.repro.Scoreboard;
import vouch.repro.Study;
import vouch.selection.Selector;
import vouch.selection.Selectors;

/** The selectors of chapter 4 for one log. Those that would train the same network share it. */
final class Judges {
    static final double DISCOUNT = 0.99;

    /** The thesis keeps an estimate of FQE up to this far above the greatest value. */
    private static final double OVERSHOOT = 100;

    private final Study study;
    private final Log log;
    private final List<Regressor> networks;

    Judges(Study study, Log log) {
        this.study = study;
        this.log = log;
        this.networks = (log.states().isDiscrete()
                        ? List.<Integer>of()
                        : study.isPaperScale() ? List.of(32, 64, 128, 256) : List.of(8, 32, 128))
                .stream()
                        .map(width -> remembering(Neural.network()
                                .device("jvm")
                                .network(Neural.mlp(width))
                                .learningRate(1e-2)
                                .batchSize(study.size("ibes.batchSize", 4, 64, 128))
                                .updates(study.size("ibes.updates", 1, 500, 20_000))))
                        .toList();
    }

    private static Regressor remembering(Regressor regressor) {
        Map<DoubleBuffer, ToDoubleFunction<double[]>> fits = new HashMap<>();
        return (inputs, targets, seed) -> fits.computeIfAbsent(
                DoubleBuffer.wrap(targets.clone()), key -> regressor.regress(inputs, targets, seed));
    }

    /** The only network is given twice, so that it is fitted on the same four fifths as when there is a choice. */
    private Selector fixed(int index) {
        return networks.isEmpty() ? Selectors.ibes() : Selectors.ibes(networks.get(index), networks.get(index));
    }

    private Selector named(String name) {
        Regressor[] all = networks.toArray(Regressor[]::new);
        return switch (name) {
            case "IBES" -> Selectors.ibes(all);
            case "IBES-TQ" -> Selectors.ibesOnTargets(all);
            case "SBV" -> Selectors.sbv(all);
            case "TDE" -> Selectors.tdError();
            // The widest bin is for the cart pole, the task with two actions.
            case "BVFT" ->
                Selectors.bvft(DoubleStream.of(0.1, 0.2, 0.5, 0.7, 1, 3, 10)
                        .limit(log.actions().size() == 2 ? 7 : 6)
                        .toArray());
            case "narrow" -> fixed(0);
            case "wide" -> fixed(all.length - 1);
            case "FQE" ->
                Selectors.highest(Estimators.fqe(
                        all.length == 0
                                ? Models.counts()
                                : Neural.neuralFqe()
                                        .device("jvm")
                                        .network(Neural.mlp(study.size("fqe.width", 4, 32, 256))
                                                .layerNorm())
                                        .learningRate(1e-2)
                                        .batchSize(study.size("fqe.batchSize", 4, 64, 128))
                                        .overshoot(OVERSHOOT)
                                        .targetEvery(study.size("fqe.targetEvery", 1, 5, 100))
                                        .updates(study.size("fqe.updates", 1, 2_500, 50_000))));
            default -> throw new IllegalArgumentException(name);
        };
    }

    double[] scores(String name, List<Policy> candidates, long seed) {
        return Scoreboard.scores(
                log,
                candidates,
                named(name),
                Settings.defaults().discount(DISCOUNT).seed(seed));
    }
}
