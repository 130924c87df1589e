package vouch.bench;

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import vouch.bounds.Bounds;
import vouch.estimators.Estimators;
import vouch.estimators.Models;
import vouch.log.Log;
import vouch.method.Regressor;
import vouch.neural.Neural;
import vouch.selection.Score;
import vouch.selection.Selector;
import vouch.selection.Selectors;

/** Every selector that applies to a log. Those that combine others reuse their scores, and are charged for them. */
final class Contestants {
    /** What a selector needs besides the candidates' probabilities. */
    enum Needs {
        NOTHING,
        NETWORKS,
        VALUES,
        AN_EXPERT
    }

    record Entry(String name, Needs needs, Selector selector) {}

    private record Paid(Score score, double seconds) {}

    final List<Entry> all = new ArrayList<>();

    /** The seconds that reused scores took when they were first worked out. */
    double reused;

    Contestants(Log log) {
        boolean table = log.states().isDiscrete();
        Selector soft = add("softened(wis)", Needs.NOTHING, Selectors.softened(Estimators.wis(), 0.01));
        Selector fqe = add("fqe", Needs.NOTHING, Selectors.highest(Estimators.fqe()));
        add("wis", Needs.NOTHING, Selectors.highest(Estimators.wis()));
        add("pdwis", Needs.NOTHING, Selectors.highest(Estimators.pdwis()));
        add("softened(pdwis)", Needs.NOTHING, Selectors.softened(Estimators.pdwis(), 0.01));
        add("lowerBound(pdis)", Needs.NOTHING, Selectors.lowerBound(Estimators.pdis(), Bounds.studentT()));
        add("wdr", Needs.NOTHING, Selectors.highest(Estimators.wdr()));
        add("dice", Needs.NOTHING, Selectors.highest(Estimators.dice()));
        add(
                "model",
                Needs.NOTHING,
                Selectors.highest(
                        table
                                ? Estimators.countModel()
                                : Estimators.modelBased(
                                        Models.regressedDynamics(Models.linear()), 100, Double.POSITIVE_INFINITY)));
        all.add(new Entry("twoStage", Needs.NOTHING, Selectors.twoStage(soft, fqe)));
        all.add(new Entry("averageScore", Needs.NOTHING, Selectors.averageScore(soft, fqe)));
        all.add(new Entry("averageRank", Needs.NOTHING, Selectors.averageRank(soft, fqe)));
        Selector neural = add(
                "neural fqe",
                Needs.NETWORKS,
                Selectors.highest(Estimators.fqe(Neural.neuralFqe()
                        .device("jvm")
                        .network(Neural.mlp(32).layerNorm())
                        .batchSize(64)
                        .learningRate(1e-2)
                        .targetEvery(5)
                        .updates(2_500))));
        Regressor[] fits = table
                ? new Regressor[0]
                : new Regressor[] {
                    Neural.network()
                            .device("jvm")
                            .network(Neural.mlp(32))
                            .batchSize(64)
                            .learningRate(1e-2)
                            .updates(500)
                };
        Selector ibes = add("ibes", Needs.VALUES, Selectors.ibes(fits));
        add("ibesOnTargets", Needs.VALUES, Selectors.ibesOnTargets(fits));
        add("sbv", Needs.VALUES, Selectors.sbv(fits));
        add("tdError", Needs.VALUES, Selectors.tdError());
        add("ownValue", Needs.VALUES, Selectors.ownValue());
        all.add(new Entry("bvft", Needs.VALUES, Selectors.bvft()));
        all.add(new Entry("fqe then ibes", Needs.VALUES, Selectors.twoStage(table ? fqe : neural, ibes)));
        all.add(new Entry("popr", Needs.AN_EXPERT, Selectors.popr()));
        add("agreement", Needs.AN_EXPERT, Selectors.agreement());
    }

    static double seconds() {
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1e9;
    }

    /** Adds a selector that scores each candidate alone. */
    private Selector add(String name, Needs needs, Selector alone) {
        Map<String, Paid> known = new HashMap<>();
        Selector remembering = problems -> problems.stream()
                .map(problem -> {
                    String candidate = problem.policy().name();
                    reused +=
                            known.containsKey(candidate) ? known.get(candidate).seconds() : 0;
                    return known.computeIfAbsent(candidate, unused -> {
                                double start = seconds();
                                return new Paid(alone.score(List.of(problem)).get(0), seconds() - start);
                            })
                            .score();
                })
                .toList();
        all.add(new Entry(name, needs, remembering));
        return remembering;
    }
}
