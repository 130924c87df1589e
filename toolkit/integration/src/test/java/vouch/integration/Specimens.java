package vouch.integration;

import static vouch.estimators.Models.behaviour;
import static vouch.estimators.Models.boosting;
import static vouch.estimators.Models.countedBehaviour;
import static vouch.estimators.Models.counts;
import static vouch.estimators.Models.fittedQ;
import static vouch.estimators.Models.forest;
import static vouch.estimators.Models.gaussianBehaviour;
import static vouch.estimators.Models.leastVariance;
import static vouch.estimators.Models.linear;
import static vouch.estimators.Models.logistic;
import static vouch.neural.Neural.anchorSeeker;
import static vouch.neural.Neural.autoregressiveModel;
import static vouch.neural.Neural.bc;
import static vouch.neural.Neural.cocoa;
import static vouch.neural.Neural.crr;
import static vouch.neural.Neural.dqn;
import static vouch.neural.Neural.dynamicsReward;
import static vouch.neural.Neural.energyModel;
import static vouch.neural.Neural.focal;
import static vouch.neural.Neural.gaussianEnsemble;
import static vouch.neural.Neural.hip3;
import static vouch.neural.Neural.mac;
import static vouch.neural.Neural.merpo;
import static vouch.neural.Neural.metaEnsemble;
import static vouch.neural.Neural.mlp;
import static vouch.neural.Neural.mosaic;
import static vouch.neural.Neural.network;
import static vouch.neural.Neural.neuralFqe;
import static vouch.neural.Neural.neuralFqi;
import static vouch.neural.Neural.sac;
import static vouch.policy.Policies.always;
import static vouch.policy.Policies.choosing;
import static vouch.policy.Policies.epsilonGreedy;
import static vouch.policy.Policies.friendly;
import static vouch.policy.Policies.fromActionColumn;
import static vouch.policy.Policies.fromColumns;
import static vouch.policy.Policies.fromProbabilityColumn;
import static vouch.policy.Policies.gaussian;
import static vouch.policy.Policies.mixture;
import static vouch.policy.Policies.softmaxLinear;
import static vouch.policy.Policies.tabular;
import static vouch.policy.Policies.tabulated;
import static vouch.policy.Policies.uniform;
import static vouch.policy.Policies.withoutNoise;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.api.Vouch;
import vouch.core.Seeds;
import vouch.core.internal.store.Archive;
import vouch.core.internal.store.Stored;
import vouch.datasets.Datasets;
import vouch.environments.ButtonGrid;
import vouch.environments.Environments;
import vouch.environments.MarkovTask;
import vouch.estimators.AutoOpe;
import vouch.estimators.AutoTraining;
import vouch.estimators.Estimators;
import vouch.estimators.FittedModel;
import vouch.learning.Learners;
import vouch.log.Log;
import vouch.log.State;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.neural.Anchors;
import vouch.neural.ChunkModel;
import vouch.neural.DynamicsReward;
import vouch.neural.GaussianEnsemble;
import vouch.neural.Mac;
import vouch.neural.MetaLearned;
import vouch.neural.MetaPolicy;
import vouch.neural.NeuralDynamics;
import vouch.neural.ParetoPool;
import vouch.neural.dynamics.DynamicsTrainer;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.safety.Improvers;
import vouch.simulation.TransitionModel;

/** One small thing of every kind that Vouch stores: how to write it, and a few numbers that it gives once loaded. */
final class Specimens {
    record Specimen(Consumer<Path> write, Function<Path, double[]> answer) {}

    static final Map<String, Specimen> ALL = new LinkedHashMap<>();

    private static final Log OFFERS = Datasets.offers().split(0.04, 1).first();
    private static final Log MAILS = Vouch.read(Map.of(
                    "action", new String[] {"mail", "none", "none", "mail"},
                    "cost", new double[] {2, 0.5, 1, 3},
                    "customer", new String[] {"ann", "bob", "ann", "cy"},
                    "sample_weight", new double[] {1, 4, 1, 2},
                    "age", new double[] {30, 41, 30, 52},
                    "advice", new String[] {"mail", "mail", "none", "none"}))
            .logging(Map.of("mail", 0.25, "none", 0.75))
            .load();
    private static final Log GRID = Environments.gridworld().rollouts(uniform(), 30, 1);
    private static final Log WIND = MarkovTask.pointRobotWind(0.02, 0).log(6, 1);
    private static final Log LIGHTS = ButtonGrid.of(2, 2).play().log(1, 1);
    private static final GaussianEnsemble ENSEMBLE =
            gaussianEnsemble().members(2, 2).device("jvm").network(mlp(4)).updates(5);

    static {
        plainPolicies();
        fittedModels();
        neuralPolicies();
        dynamics();
        others();
    }

    private Specimens() {}

    private static RandomGenerator random() {
        return Seeds.random(1, "specimen", 0);
    }

    private static double[] acts(Policy policy, Log log) {
        return IntStream.range(0, 3)
                .mapToObj(row -> {
                    State state = log.state(row);
                    return log.actions().isDiscrete()
                            ? new double[] {
                                policy.probability(state, log.action(row)),
                                policy.givesDistribution()
                                        ? policy.at(state).sample(random()).index()
                                        : 0
                            }
                            : policy.at(state).sample(random()).values();
                })
                .flatMapToDouble(DoubleStream::of)
                .toArray();
    }

    private static void policy(String name, Log log, Supplier<Policy> policy) {
        ALL.put(name, new Specimen(file -> Vouch.save(policy.get(), file), file -> acts(Vouch.loadPolicy(file), log)));
    }

    private static Policy learned(Log log, Learner learner) {
        return learner.learn(Lesson.of(log)).policy();
    }

    private static void learner(String name, Log log, Supplier<Learner> learner) {
        policy(name, log, () -> learned(log, learner.get()));
    }

    private static void plainPolicies() {
        policy(
                "rules",
                OFFERS,
                () -> mixture(
                        List.of(
                                epsilonGreedy(always("none"), 0.3),
                                friendly(always("shipping"), 0.7, 0.2, 1),
                                withoutNoise(fromColumns("blanket"))),
                        0.2,
                        0.3,
                        0.5));
        policy("action-column", MAILS, () -> fromActionColumn("advice"));
        policy("logged-action", OFFERS, () -> fromProbabilityColumn("p"));
        policy(
                "tables",
                GRID,
                () -> mixture(
                        tabulated(choosing(cell -> cell.index() % 2 == 0 ? "down" : "right"), GRID),
                        tabular(IntStream.range(0, 16)
                                .mapToObj(cell -> new double[] {0.1, 0.2, 0.3, 0.4})
                                .toArray(double[][]::new)),
                        0.4));
        Log pole = Environments.cartPole(10).rollouts(uniform(), 3, 1);
        policy("softmax", pole, () -> softmaxLinear(new double[][] {{1, 2, 3, 4}, {4, 3, 2, 1}}));
        Log swing = Environments.pendulum(10).rollouts(uniform(), 3, 1);
        policy("gaussian", swing, () -> gaussian(new double[][] {{1, 2, 0.1}}, 0.5));
        learner("fqi", GRID, Learners::fqi);
        learner("tree", OFFERS, () -> Learners.policyTree(2));
        policy("smoothed", swing, () -> Policies.smoothed(always("0.5"), 0.2));
        Log trial = Environments.thresholdWorld(1).rollouts(uniform(), 500, 1);
        policy(
                "threshold",
                trial,
                () -> Vouch.improve(trial)
                        .over(Improvers.thresholdsOn("score").from(0))
                        .run()
                        .policy());
        policy("counted-behaviour", GRID, () -> countedBehaviour().fit(GRID, 1));
        policy("logistic-behaviour", OFFERS, () -> behaviour(logistic()).fit(OFFERS, 1));
        policy("forest-behaviour", OFFERS, () -> behaviour(forest(2, 30)).fit(OFFERS, 1));
        policy("gaussian-behaviour", WIND, () -> gaussianBehaviour(linear()).fit(WIND, 1));
        var stock = Environments.inventory(0);
        Log orders = stock.rollouts(uniform(), 1, 1);
        learner(
                "exogenous",
                orders,
                () -> Learners.fqiAir(stock.endogenous())
                        .sampled(
                                neuralFqi()
                                        .device("jvm")
                                        .network(mlp(4))
                                        .iterations(1)
                                        .updates(3),
                                200));
    }

    private static void model(String name, Log log, ValueModel model) {
        ALL.put(
                name,
                new Specimen(
                        file -> Vouch.evaluate(log)
                                .policy(uniform())
                                .discount(0.5)
                                .fit(model)
                                .save(file),
                        file -> new double[] {FittedModel.load(file).value(log.state(1), log.action(1))}));
    }

    private static void fittedModels() {
        model("counts", GRID, counts());
        model("linear", GRID, fittedQ(linear()));
        model("logistic", OFFERS, fittedQ(logistic()));
        model("boosting", OFFERS, fittedQ(boosting(3, 2, 0.5)));
        model("mrdr", OFFERS, leastVariance());
        model(
                "regression-network",
                OFFERS,
                fittedQ(network().device("jvm").network(mlp(4)).updates(5)));
        model(
                "distributional",
                WIND,
                neuralFqe().distributional(5).network(mlp(4)).updates(5));
    }

    private static void neuralPolicies() {
        policy(
                "network-behaviour",
                OFFERS,
                () -> behaviour(network().network(mlp(4)).updates(5)).fit(OFFERS, 1));
        learner("dqn", GRID, () -> dqn().network(mlp(4)).updates(5));
        learner("crr", WIND, () -> crr().network(mlp(4)).updates(5));
        learner("sac", WIND, () -> sac().network(mlp(4)).updates(5));
        var cocoa = cocoa().embeddings(mlp(4), 2, 2).head(mlp(4));
        learner(
                "no-anchors",
                WIND,
                () -> bc().network(cocoa.anchors(Anchors.none())).updates(3));
        learner(
                "heuristic-anchors",
                WIND,
                () -> bc().network(cocoa.anchors(Anchors.heuristic(WIND, 3, 1))).updates(3));
        learner(
                "sought-anchors",
                WIND,
                () -> bc().network(cocoa.anchors(anchorSeeker()
                                .model(ENSEMBLE)
                                .policy(bc().network(mlp(4)).updates(3))))
                        .updates(3));
        learner("chunks", LIGHTS, Specimens::chunks);
        policy(
                "switching",
                WIND,
                () -> hip3(pool())
                        .small()
                        .model(ENSEMBLE)
                        .keepingBest(2, 1, 5)
                        .schedule(40, 1)
                        .updates(45)
                        .learn(Lesson.of(MarkovTask.pointRobotWind(0.02, 0)))
                        .policy());
    }

    private static Mac chunks() {
        return mac().small().network(mlp(4)).pretraining(3, 8).updates(3);
    }

    private static ParetoPool pool() {
        return mosaic().small()
                .network(mlp(4))
                .model(ENSEMBLE)
                .rollouts(10, 1)
                .poolOf(2, 2)
                .neighbours(1, 2)
                .updates(4)
                .pool(WIND, 1);
    }

    private static double[] step(TransitionModel model) {
        return model.sample(List.of(WIND.state(0)), List.of(WIND.action(0)), List.of(random()))
                .get(0)
                .next()
                .vector();
    }

    private static void dynamics(String name, DynamicsTrainer<?, ?> trainer) {
        ALL.put(name, new Specimen(file -> trainer.fit(WIND, 1).save(file), file -> step(NeuralDynamics.load(file))));
    }

    private static void dynamics() {
        dynamics("gaussian-ensemble", ENSEMBLE);
        dynamics("autoregressive", autoregressiveModel().small().network(mlp(4)).updates(3));
        dynamics("energy", energyModel().small().network(mlp(4)).updates(3));
        ALL.put(
                "dynamics-reward",
                new Specimen(
                        file -> dynamicsReward()
                                .small()
                                .network(mlp(4))
                                .updates(4)
                                .fit(WIND, 1)
                                .save(file),
                        file -> DynamicsReward.load(file)
                                .uncalibrated()
                                .of(List.of(WIND.state(0)), List.of(WIND.action(0)), List.of(WIND.state(1)))));
        ALL.put(
                "chunk-model",
                new Specimen(file -> chunks().fitModel(Lesson.of(LIGHTS)).save(file), file -> {
                    ChunkModel model = ChunkModel.load(file);
                    var chunk = IntStream.range(0, model.length())
                            .mapToObj(LIGHTS::action)
                            .toList();
                    return model.after(List.of(LIGHTS.state(0)), List.of(chunk))
                            .get(0)
                            .vector();
                }));
    }

    /** The published checkpoints may not be copied here, so this one has their form and made-up weights. */
    private static Stored dope() {
        double[][] layer = {{0.1, -0.2}, {0.4, 0.5}, {-0.3, 0.2}};
        return Stored.of("dope").with("layers", Collections.nCopies(4, Stored.matrix(layer)));
    }

    private static Policy online(int updates, Path checkpoint) {
        return sac().network(mlp(4))
                .batchSize(8)
                .updates(updates)
                .learn(Lesson.of(MarkovTask.pointRobotWind(0.02, 0)).checkpoint(checkpoint))
                .policy();
    }

    private static double[] resumed(Path file) {
        try {
            Path copy = Files.copy(file, Files.createTempFile("online", ".vouch"), StandardCopyOption.REPLACE_EXISTING);
            double[] answer = acts(online(20, copy), WIND);
            Files.delete(copy);
            return answer;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void others() {
        ALL.put(
                "dope",
                new Specimen(
                        file -> Archive.write(file, "policy", Specimens::dope),
                        file -> acts(Vouch.loadPolicy(file), WIND)));
        ALL.put("online-checkpoint", new Specimen(file -> online(10, file), Specimens::resumed));
        ALL.put(
                "pool",
                new Specimen(
                        file -> pool().save(file),
                        file -> acts(ParetoPool.load(file).policies().get(0), WIND)));
        List<Log> tasks = List.of(WIND, MarkovTask.pointRobotWind(0, 0.02).log(6, 1));
        Function<Path, double[]> shared = file -> MetaLearned.load(file) instanceof MetaPolicy meta
                ? acts(meta.policy(), WIND)
                : acts(learned(WIND, MetaLearned.load(file)), WIND);
        var merpo = merpo().small()
                .withinTask(rac -> rac.network(mlp(4)).actionsIn(-1, 1))
                .model(metaEnsemble().small().network(mlp(4)).updates(1))
                .updates(1);
        ALL.put("merpo", new Specimen(file -> merpo.fit(tasks, 1).save(file), shared));
        var focal = focal().small()
                .network(mlp(4))
                .withinTask(brac -> brac.network(mlp(4)))
                .updates(2);
        ALL.put("focal", new Specimen(file -> focal.fit(tasks, 1).save(file), shared));
        policy("adapted", WIND, () -> learned(WIND, focal.fit(tasks, 1)));
        Supplier<Map<String, Double>> features =
                () -> Estimators.auto().features(Problem.of(OFFERS, fromColumns("target"), Settings.defaults()));
        ALL.put(
                "chooser",
                new Specimen(
                        file -> AutoOpe.training()
                                .trees(2)
                                .fit(
                                        IntStream.range(1, 11)
                                                .mapToObj(task -> new AutoTraining.Task(
                                                        features.get(),
                                                        IntStream.range(1, 22)
                                                                .mapToObj(i -> 0.01 * i * task)
                                                                .toList()))
                                                .toList(),
                                        1)
                                .save(file),
                        file -> AutoOpe.load(file).predict(features.get()).errors().stream()
                                .limit(3)
                                .mapToDouble(e -> e)
                                .toArray()));
        ALL.put(
                "dated-log",
                new Specimen(
                        file -> Vouch.read(Map.of(
                                        "action", new String[] {"a", "b"},
                                        "reward", new double[] {0, 1.5},
                                        "when", new String[] {"2024-03-14", "2024-03-15"}))
                                .time("when")
                                .load()
                                .save(file),
                        file -> {
                            Log log = Vouch.read(file).load();
                            return new double[] {log.time(1) - log.time(0), log.reward(1)};
                        }));
        ALL.put("weighted-log", new Specimen(MAILS::save, file -> {
            Log log = Vouch.read(file).load();
            return new double[] {
                log.units(),
                log.unit(2),
                log.samplingWeight(1),
                log.isCost() ? 1 : 0,
                log.reward(3),
                log.design().get(0),
                log.propensity(1),
                log.features().size(),
                log.unnamedColumns().size()
            };
        }));
        ALL.put("fqi-with-content", new Specimen(file -> Vouch.save(learned(GRID, Learners.fqi()), file), file -> {
            Policy policy = Vouch.loadPolicy(file);
            return new double[] {policy.wasLearnedFrom(GRID) ? 1 : 0, policy.wasLearnedFrom(GRID.select(0, 1)) ? 1 : 0};
        }));
    }
}
