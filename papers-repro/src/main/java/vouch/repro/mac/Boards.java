package vouch.repro.mac;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.bounds.Sample;
import vouch.environments.ButtonGrid;
import vouch.log.Log;
import vouch.log.State;
import vouch.neural.ChunkPolicy;
import vouch.policy.Policy;
import vouch.repro.Study;
import vouch.repro.models.Returns;
import vouch.repro.models.Sheet;
import vouch.repro.models.Trial;
import vouch.simulation.Environment;

/** The puzzles on which policies are tried, and the measures that are taken there. */
final class Boards {
    static final String SETTING =
            "A grid of 2 × 4 buttons, a task of our own, stands in for OGBench. On 3 × 3 these small "
                    + "networks solved almost no board that needs three presses. The log has 400 episodes of "
                    + "play. A policy tries 100 boards at each of 1 to 5 presses, and runs each chunk to its "
                    + "end. " + Stages.SIZES;

    final ButtonGrid grid;
    final Map<String, Double> found = new HashMap<>();

    private final Trial trial;

    Boards(Trial trial) {
        this.trial = trial;
        this.grid = ButtonGrid.of(
                trial.study().size("grid.rows", 2, 2, 3), trial.study().size("grid.columns", 2, 4, 3));
    }

    /** The presses that the boards need. */
    static List<Integer> presses(Study study) {
        return IntStream.rangeClosed(1, study.size("puzzle.presses", 3, 5, 5))
                .boxed()
                .toList();
    }

    /** For each seed, the share solved of the boards that need at least some presses. */
    static Sample solved(Study study, Sheet sheet, String arm, int least) {
        return sheet.average(Sheet.crossed(
                List.of(arm), presses(study).subList(least - 1, presses(study).size())));
    }

    /** An arm's share of the boards, beside the better of cloning and uniform actions. */
    static Returns returns(Study study, Sheet sheet, String arm, int least) {
        double[] cloning = solved(study, sheet, "cloning", least).values();
        double[] uniform = solved(study, sheet, "uniform", least).values();
        return new Returns(
                solved(study, sheet, arm, least),
                Sample.of(IntStream.range(0, cloning.length)
                        .mapToDouble(seed -> Math.max(cloning[seed], uniform[seed]))
                        .toArray()));
    }

    /** How many more of the boards one arm solves than each of some others. */
    static List<Sample> leads(Study study, Sheet sheet, String arm, List<String> others, int least) {
        return others.stream()
                .map(other -> solved(study, sheet, arm, least).minus(solved(study, sheet, other, least)))
                .toList();
    }

    static String told(Study study, Sheet sheet, List<String> arms, int least) {
        return arms.stream()
                .map(arm -> arm + " " + Sheet.told(solved(study, sheet, arm, least)))
                .collect(Collectors.joining(", "));
    }

    static void plot(Study study, Sheet sheet, String figure, List<String> arms) {
        arms.forEach(arm -> presses(study)
                .forEach(count -> sheet.plot(study, figure, "learner,presses", arm + " " + count, arm, count)));
    }

    /** The presses in every ten steps of a log. */
    static double pressRate(Log log) {
        return 10.0
                * IntStream.range(0, log.episodes())
                        .flatMap(e -> IntStream.range(log.start(e), log.end(e)))
                        .filter(row -> isPress(log, row))
                        .count()
                / log.steps();
    }

    /** A reward is minus the lights that are lit after the step, but a press can leave their number as it was. */
    private static boolean isPress(Log log, int row) {
        boolean last = row + 1 == log.steps() || log.step(row + 1) == 0;
        return last
                ? log.reward(row) == 0 && lit(log.state(row)).contains(1.0)
                : !lit(log.state(row)).equals(lit(log.state(row + 1)));
    }

    static List<Double> lit(State state) {
        return DoubleStream.of(state.vector()).skip(3).boxed().toList();
    }

    /** Tries a policy that runs whole chunks. */
    void enter(String arm, ChunkPolicy policy) {
        enter(arm, (puzzle, episodes) -> policy.inWholeChunks(puzzle, episodes, trial.seed("test")));
    }

    /** Tries a policy that chooses anew at every step. */
    void enterStepwise(String arm, Policy policy) {
        enter(arm, (puzzle, episodes) -> puzzle.rollouts(policy, episodes, trial.seed("test")));
    }

    private void enter(String arm, BiFunction<Environment, Integer, Log> run) {
        List<Log> logs = new ArrayList<>();
        for (int count : presses(trial.study())) {
            Log log = run.apply(
                    grid.puzzle(count).withTimeLimit(trial.study().size("puzzle.horizon", 2, 150, 150)),
                    trial.study().size("puzzle.boards", 1, 100, 100));
            found.put(arm + " " + count, 1 - (double) log.truncatedEpisodes() / log.episodes());
            logs.add(log);
        }
        found.put(arm + " presses", pressRate(Log.concat(logs)));
    }
}
