package vouch.repro.mac;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import vouch.bounds.Sample;
import vouch.environments.MarkovTask;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.method.Learner;
import vouch.neural.ChunkModel;
import vouch.neural.ChunkPolicy;
import vouch.neural.Mac;
import vouch.neural.Mopo;
import vouch.neural.Neural;
import vouch.neural.chunks.FlowMpc;
import vouch.neural.offline.Iql;
import vouch.policy.Policies;
import vouch.repro.Study;
import vouch.repro.models.Sheet;
import vouch.repro.models.Trial;
import vouch.simulation.TransitionModel;

/** One seed's learners on the button grid. They share the log, and where they can the clone and the model. */
final class GridTrial {
    static final List<Integer> LENGTHS = List.of(1, 5, 10, 25);
    static final List<Double> PENALTIES = List.of(0.1, 1.0, 10.0);
    static final List<String> MOPOS = Sheet.crossed(List.of("MOPO"), PENALTIES);
    static final List<String> PROPOSERS = List.of("flow", "distilled", "one Euler step", "Gaussian");
    static final List<String> BY_LENGTH = List.of("n=1", "n=1 matched", "MAC", "n=25");
    static final List<String> ABLATIONS = List.of("MAC", "Gaussian", "FQL 0.3", "FQL 1.0", "no teacher");
    static final List<String> REWARDED = List.of("MAC on rewards", "IQL", "cloning");
    static final int DRAWN = 150;

    private final Trial trial;
    private final Boards boards;
    private final MarkovTask play;
    private final Stages stages;
    private final Mac reaching;

    GridTrial(Trial trial) {
        this.trial = trial;
        this.boards = new Boards(trial);
        this.play = boards.grid.play().withTimeLimit(trial.study().size("play.horizon", 26, 500, 500));
        this.stages = new Stages(trial, "play", log(0));
        this.reaching = Neural.mac().reaching(boards.grid::isSolved);
    }

    /** The steps after which a model's error is measured. */
    static List<Integer> steps(int length) {
        int gap = Math.max(10, length);
        return IntStream.rangeClosed(1, 100 / gap).mapToObj(i -> i * gap).toList();
    }

    static List<String> names(Study study) {
        List<String> arms = Sheet.joined(
                BY_LENGTH,
                ABLATIONS,
                REWARDED,
                MOPOS,
                List.of("MOBILE", "F-MPC", "first action", "random log", "uniform"));
        return Sheet.joined(
                Sheet.crossed(arms, Sheet.joined(Boards.presses(study), List.of("presses"))),
                LENGTHS.stream()
                        .flatMap(length -> Sheet.crossed(List.of("error " + length), steps(length)).stream())
                        .toList(),
                Sheet.crossed(PROPOSERS, List.of("spread", "buttons", "rate")),
                Sheet.crossed(
                        PROPOSERS,
                        List.of("x", "y"),
                        IntStream.range(0, study.size("proposals.drawn", 2, DRAWN, DRAWN))
                                .boxed()
                                .toList()),
                List.of("log rate", "random rate"));
    }

    static Map<String, Double> run(Trial trial) {
        GridTrial own = new GridTrial(trial);
        ChunkPolicy clone = own.stages.chunks("clone", own.stages.cloning(10));
        own.boards.enter("cloning", clone);
        own.boards.enterStepwise("uniform", Policies.uniform());
        own.variants(clone);
        own.rivals(clone);
        own.onUniformActions();
        return own.boards.found;
    }

    /** A reader's learner on the log of play, whose reward is minus the lights that are lit. It acts step by step. */
    static void enter(Study study, String name, Learner learner) {
        Sheet sheet = Sheet.of(
                study,
                "button grid",
                Trial.count(study),
                Sheet.crossed(List.of(name), Boards.presses(study)),
                trial -> {
                    GridTrial own = new GridTrial(trial);
                    own.boards.enterStepwise(name, Policies.withoutNoise(own.stages.policy(name, learner)));
                    return own.boards.found;
                });
        Boards.plot(study, sheet, "rewards", List.of(name));
    }

    private Log log(double uniformShare) {
        return play.log(trial.study().size("play.episodes", 40, 400, 2_000), uniformShare, trial.seed());
    }

    private Mac mac(ChunkPolicy clone, ChunkModel model) {
        return stages.planner(reaching).proposals(clone).model(model);
    }

    private ChunkPolicy enter(String arm, Learner learner) {
        ChunkPolicy policy = stages.chunks(arm, learner);
        boards.enter(arm, policy);
        return policy;
    }

    private ChunkModel model(int length) {
        return measured(stages.model("of " + length, reaching, length), length);
    }

    /** Records the common logarithm of a model's mean squared error along held-out play. */
    private ChunkModel measured(ChunkModel model, int length) {
        Log held = play.withTimeLimit(101)
                .log(trial.study().size("heldOut.episodes", 1, 200, 200), trial.seed("held out"));
        List<Integer> starts =
                IntStream.range(0, held.episodes()).mapToObj(held::start).toList();
        for (int steps : steps(length)) {
            List<State> predicted = model.after(
                    starts.stream().map(held::state).toList(),
                    starts.stream()
                            .map(row -> IntStream.range(row, row + steps)
                                    .mapToObj(held::action)
                                    .toList())
                            .toList());
            double error = IntStream.range(0, starts.size())
                    .boxed()
                    .flatMapToDouble(i -> IntStream.range(0, held.states().width())
                            .mapToDouble(f -> predicted.get(i).feature(f)
                                    - held.state(starts.get(i) + steps).feature(f)))
                    .map(gap -> gap * gap)
                    .average()
                    .orElseThrow();
            boards.found.put("error " + length + " " + steps, Math.log10(error));
        }
        return model;
    }

    /** Models that train four times as long, and MAC choosing among the draws that F-MPC has. */
    Map<String, Double> causes(List<Integer> lengths) {
        ChunkPolicy clone = stages.chunks("clone", stages.cloning(10));
        boards.enter("MAC on the flow", enter("MAC", mac(clone, model(10))).byFlow(10));
        enter("F-MPC", flowMpc(clone));
        lengths.forEach(length -> measured(stages.model("long of " + length, reaching, length, 24_000), length));
        return boards.found;
    }

    private FlowMpc flowMpc(ChunkPolicy clone) {
        return stages.planner(Neural.flowMpc().reaching(boards.grid::isSolved)).proposals(clone);
    }

    private void variants(ChunkPolicy clone) {
        ChunkModel model = model(10);
        boards.enterStepwise("first action", enter("MAC", mac(clone, model)));
        ChunkPolicy normal = stages.chunks("normal clone", stages.cloning(10).gaussian());
        enter("Gaussian", mac(normal, model));
        List.of(0.3, 1.0)
                .forEach(alpha -> enter("FQL " + alpha, mac(clone, model).byGradient(alpha)));
        enter("no teacher", mac(clone.byFlow(1), model));
        List<ChunkPolicy> proposers = List.of(clone.byFlow(10), clone, clone.byFlow(1), normal);
        PROPOSERS.forEach(name -> describe(name, proposers.get(PROPOSERS.indexOf(name))));
        boards.found.put("log rate", Boards.pressRate(stages.log()));

        model(5);
        enter("n=25", mac(stages.chunks("long clone", stages.cloning(25)), model(25)));
        Mac single = mac(stages.chunks("short clone", stages.cloning(1)), model(1));
        enter("n=1", single);
        enter("n=1 matched", single.rollouts(trial.study().size("matched.rollouts", 2, 30, 100), 8));
    }

    /** Where some chunks lead a raised hand from the middle of the grid, and which buttons they press first. */
    private void describe(String name, ChunkPolicy proposer) {
        double[] middle = new double[play.states().width()];
        Arrays.fill(middle, 0, 2, 0.5);
        State start = State.of(play.states(), play.actions(), 0, middle);
        List<State> ends = new ArrayList<>();
        Set<List<Double>> pressed = new HashSet<>();
        for (RandomGenerator random : trial.randoms(trial.study().size("proposals.states", 2, 500, 500))) {
            State now = start;
            for (Action action : proposer.chunk(start, random)) {
                State next = play.dynamics()
                        .sample(List.of(now), List.of(action), List.of(random))
                        .get(0)
                        .next();
                if (boards.grid.isSolved(now) && !boards.grid.isSolved(next)) {
                    pressed.add(Boards.lit(next));
                }
                now = next;
            }
            ends.add(now);
        }
        double variance = 0;
        for (String axis : List.of("x", "y")) {
            double[] places = ends.stream().mapToDouble(end -> end.number(axis)).toArray();
            variance += Sample.of(places).variance();
            IntStream.range(0, Math.min(DRAWN, places.length))
                    .forEach(i -> boards.found.put(name + " " + axis + " " + i, places[i]));
        }
        boards.found.put(name + " spread", Math.sqrt(variance));
        boards.found.put(name + " buttons", (double) pressed.size());
        boards.found.put(
                name + " rate",
                Boards.pressRate(proposer.inWholeChunks(
                        play, trial.study().size("proposals.episodes", 1, 20, 20), trial.seed("test"))));
    }

    private void rivals(ChunkPolicy clone) {
        enter("F-MPC", flowMpc(clone));
        enter(
                "MAC on rewards",
                stages.planner(Neural.mac()).proposals(clone).model(stages.model("of rewards", Neural.mac(), 10)));
        Iql iql = trial.sized(
                Neural.iql().rewardScale(1).updates(1_000_000),
                paper -> paper.device("jvm")
                        .network(Neural.mlp(128, 128))
                        .batchSize(128)
                        .learningRate(1e-3)
                        .updates(10_000));
        boards.enterStepwise("IQL", Policies.withoutNoise(stages.policy("IQL", iql)));

        Stages sparse = new Stages(
                trial, "sparse", stages.log().relabelled((state, action, reward, next) -> reward == 0 ? 0 : -1));
        TransitionModel ensemble = trial.fit("ensemble", trial.ensemble(128, 3_000), sparse.log());
        BiConsumer<String, Mopo> enter = (arm, paper) -> boards.enterStepwise(
                arm,
                Policies.withoutNoise(sparse.policy(
                        arm,
                        trial.sized(paper, 8_000, 1_000, 5)
                                .model(ensemble)
                                .realShare(0.5)
                                .terminatingWhen(boards.grid::isSolved))));
        PENALTIES.forEach(weight ->
                enter.accept("MOPO " + weight, Neural.mopo().rewardScale(1).penalty(weight)));
        enter.accept("MOBILE", Neural.mobile().rewardScale(1));
    }

    private void onUniformActions() {
        Stages random = new Stages(trial, "random", log(1));
        boards.found.put("random rate", Boards.pressRate(random.log()));
        boards.enter(
                "random log",
                random.chunks(
                        "MAC", mac(random.chunks("clone", random.cloning(10)), random.model("of 10", reaching, 10))));
    }
}
