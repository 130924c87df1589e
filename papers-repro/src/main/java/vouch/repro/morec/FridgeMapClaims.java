package vouch.repro.morec;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.bounds.Sample;
import vouch.environments.MarkovTask;
import vouch.log.Action;
import vouch.log.State;
import vouch.neural.DynamicsReward;
import vouch.neural.Ensemble;
import vouch.neural.dynamics.DynamicsRewardTrainer;
import vouch.repro.Claim;
import vouch.repro.Study;
import vouch.repro.models.Sheet;
import vouch.repro.models.Steps;
import vouch.repro.models.Trial;
import vouch.selection.Agreement;
import vouch.simulation.Environment;
import vouch.simulation.TransitionFilter;
import vouch.simulation.TransitionScore;

/** The dynamics reward and the filter, over a grid of the refrigerator's temperatures and actions. */
final class FridgeMapClaims {
    private static final String SETTING = Fridge.SUBSTITUTE
            + " Ten seeds, and the last 200 discriminators. The tuned model is scored by the last alone.";
    private static final Claim TRACKS = Claim.onSubstitute(
                    1,
                    "Figures 2 and 5",
                    "The dynamics reward falls as the model's error rises",
                    "Maps, and a correlation of −0.761 on Walker2d",
                    "Over the grid, Pearson's correlation is below 0, and beats that of an untrained discriminator.",
                    SETTING)
            .revised("It took two standard errors in place of Student's quantile.");

    private static final Claim FILTERS = Claim.onSubstitute(
            2,
            "Figure 3 and Table 8",
            "Filtering cuts the error",
            "0.226 without, 0.141 with one discriminator and 0.127 with all",
            "The filter's mean absolute error over the grid beats that of a random choice.",
            SETTING);
    private static final Claim FOLLOWS = Claim.onSubstitute(
            3,
            "Figure 4",
            "Filtered rollouts follow a policy that the log lacks",
            "Plots",
            "Under the logging policy both models keep within 0.5 °C of the true course on average. Under "
                    + "the test policy the filtered model's gap beats the other's.",
            SETTING);

    private static final List<String> CHOICES = List.of(
            "random choice", "filter", "last discriminator", "uncalibrated", "candidates' mean", "best candidate");
    private static final List<String> SCORES = List.of("trained", "untrained", "uncalibrated", "true steps");
    private static final List<String> WORLDS = List.of("truth", "unfiltered", "filtered", "tuned");
    private static final List<String> POLICIES = List.of("logging", "test");
    private static final List<String> MAPS =
            List.of("true next", "model's next", "error", "reward of the model", "reward of the truth");

    private FridgeMapClaims() {}

    private static Steps grid(Trial trial) {
        MarkovTask task = MarkovTask.refrigerator();
        int side = trial.study().size("fridge.grid", 2, 21, 21);
        return Steps.of(
                task.dynamics(),
                IntStream.range(0, side * side)
                        .mapToObj(i -> State.of(
                                task.states(), task.actions(), 0, -5 + 15.0 * Math.floorDiv(i, side) / (side - 1), 0))
                        .toList(),
                IntStream.range(0, side * side)
                        .mapToObj(i -> Action.continuous(-1 + 2.0 * (i % side) / (side - 1)))
                        .toList(),
                trial);
    }

    private static double[] temperatures(List<State> states) {
        return states.stream().mapToDouble(state -> state.number("temperature")).toArray();
    }

    private static Map<String, Double> trial(Trial trial) {
        Fridge fridge = Fridge.of(trial);
        DynamicsRewardTrainer trainer = fridge.rewardTrainer(200, 1);
        DynamicsReward reward = trial.fit("reward", trainer, fridge.log());
        Steps grid = grid(trial);
        List<State> drawn = grid.drawn(fridge.model(), trial);
        double[] errors = grid.errors(drawn);
        Function<TransitionScore, double[]> scored = score -> score.of(grid.states(), grid.actions(), drawn);
        double[] ofTruth = reward.of(grid.states(), grid.actions(), grid.next());
        Map<String, Double> found = new HashMap<>();
        List<double[]> scores = List.of(
                scored.apply(reward),
                scored.apply(trainer.updates(1).fit(fridge.log(), trial.seed())),
                scored.apply(reward.uncalibrated()),
                ofTruth);
        SCORES.forEach(name -> found.put(
                name + " Pearson",
                Agreement.of(scores.get(SCORES.indexOf(name)), errors).pearson().orElse(0)));
        List<double[]> maps = List.of(temperatures(grid.next()), temperatures(drawn), errors, scores.get(0), ofTruth);
        MAPS.forEach(name -> IntStream.range(0, errors.length)
                .forEach(i -> found.put(name + " " + i, maps.get(MAPS.indexOf(name))[i])));
        choose(fridge, reward, grid, found);
        follow(fridge, reward, found);
        return found;
    }

    private static void choose(Fridge fridge, DynamicsReward reward, Steps grid, Map<String, Double> found) {
        Trial trial = fridge.trial();
        TransitionScore oracle = (states, actions, next) -> DoubleStream.of(
                        Steps.of(fridge.task().dynamics(), states, actions, trial)
                                .errors(next))
                .map(error -> -error)
                .toArray();
        Map.of(
                        "random choice",
                        (TransitionScore) (states, actions, next) -> new double[states.size()],
                        "filter",
                        reward,
                        "last discriminator",
                        reward.lastSnapshot(),
                        "uncalibrated",
                        reward.uncalibrated(),
                        "best candidate",
                        oracle)
                .forEach((name, score) ->
                        found.put(name, grid.error(fridge.model().filtered(TransitionFilter.by(score)), trial)));
        List<State> means =
                fridge
                        .model()
                        .alternatives(
                                grid.states(),
                                grid.actions(),
                                trial.randoms(grid.states().size()),
                                2)
                        .stream()
                        .map(all -> State.of(
                                fridge.task().states(),
                                fridge.task().actions(),
                                0,
                                all.stream()
                                        .mapToDouble(outcome -> outcome.next().number("temperature"))
                                        .average()
                                        .orElseThrow(),
                                0))
                        .toList();
        found.put("candidates' mean", Sample.of(grid.errors(means)).mean());
    }

    /** The mean course of some episodes in each world. */
    private static void follow(Fridge fridge, DynamicsReward reward, Map<String, Double> found) {
        Trial trial = fridge.trial();
        Ensemble tuned = fridge.tuner(reward.lastSnapshot(), 60).adapt(fridge.log(), Fridge.TEST, trial.seed());
        List<Environment> worlds = Stream.of(
                        fridge.task().dynamics(),
                        fridge.model(),
                        fridge.model().filtered(TransitionFilter.by(reward)),
                        tuned.amended(Fridge.KNOWN))
                .<Environment>map(model -> model.environment(fridge.log()).withMargin(Double.POSITIVE_INFINITY))
                .toList();
        int steps = fridge.task().timeLimit();
        for (String policy : POLICIES) {
            List<double[]> courses = worlds.stream()
                    .map(world -> world.rollouts(
                            policy.equals("test") ? Fridge.TEST : Fridge.LOGGER,
                            trial.study().size("fridge.rollouts", 1, 10, 10),
                            trial.seed("course")))
                    .map(log -> IntStream.range(0, steps)
                            .mapToDouble(step -> IntStream.range(0, log.episodes())
                                    .mapToDouble(
                                            e -> log.state(log.start(e) + step).number("temperature"))
                                    .average()
                                    .orElseThrow())
                            .toArray())
                    .toList();
            for (String world : WORLDS) {
                double[] course = courses.get(WORLDS.indexOf(world));
                found.put(
                        world + " " + policy,
                        Agreement.of(course, courses.get(0)).absoluteError());
                IntStream.range(0, steps).forEach(step -> found.put(world + " " + policy + " " + step, course[step]));
            }
        }
    }

    static void run(Study study, Sheet freezer) {
        Steps grid = grid(new Trial(study, 0));
        List<Integer> cells = IntStream.range(0, grid.states().size()).boxed().toList();
        List<Integer> steps = IntStream.range(0, study.size("fridge.tracedSteps", 3, 200, 200))
                .boxed()
                .toList();
        Sheet sheet = Sheet.of(
                study,
                "fridge maps",
                study.size("fridge.seeds", 2, 10, 10),
                Sheet.joined(
                        CHOICES,
                        Sheet.crossed(SCORES, List.of("Pearson")),
                        Sheet.crossed(WORLDS, POLICIES),
                        Sheet.crossed(WORLDS, POLICIES, steps),
                        Sheet.crossed(MAPS, cells)),
                FridgeMapClaims::trial);
        cells.forEach(i -> study.plot(
                "maps",
                "temperature,action," + String.join(",", MAPS),
                Stream.concat(
                                Stream.of(
                                        grid.states().get(i).number("temperature"),
                                        grid.actions().get(i).values()[0]),
                                MAPS.stream().map(name -> sheet.mean(name + " " + i)))
                        .toArray()));
        CHOICES.forEach(name -> sheet.plot(study, "choices", "choice,of", name, name, "error"));
        WORLDS.forEach(world -> POLICIES.forEach(policy -> steps.forEach(step -> study.plot(
                "courses",
                "world,policy,step,temperature",
                world,
                policy,
                step,
                sheet.mean(world + " " + policy + " " + step)))));
        Sheet.judge(
                study,
                TRACKS,
                "Correlations with the model's error: " + sheet.told("%s Pearson", SCORES.subList(0, 3))
                        + ". The reward of the true steps has " + sheet.told("true steps Pearson"),
                List.of(sheet.get("trained Pearson").negated(), sheet.lead("untrained Pearson", "trained Pearson")),
                "The correlation is negative, but an untrained discriminator's often is too. Without the "
                        + "calibration it is twice as strong.");
        Sample gain = sheet.lead("random choice", "filter");
        Sheet.judge(
                study,
                FILTERS,
                "Errors: " + sheet.told("%s", CHOICES) + ". The filter gains " + Sheet.told(gain),
                List.of(gain));
        Sample allowed =
                Sample.of(DoubleStream.generate(() -> 0.5).limit(gain.size()).toArray());
        Sheet.judge(
                study,
                FOLLOWS,
                "Gaps under the logging policy: " + sheet.told("%s logging", WORLDS.subList(1, 3))
                        + ". Under the test policy: " + sheet.told("%s test", WORLDS.subList(1, 4)),
                List.of(
                        allowed.minus(sheet.get("unfiltered logging")),
                        allowed.minus(sheet.get("filtered logging")),
                        sheet.lead("unfiltered test", "filtered test")),
                "There is no drift for the filter to remove: the plain model follows the test policy to "
                        + "about 0.01 °C. Our test policy holds −1 °C, which is close to the logged temperatures, "
                        + "and it corrects the model's errors as they arise. The paper does not give its own. A "
                        + "policy that cools at a constant 0.6 corrects nothing and leaves the log far behind. "
                        + "Under it the gaps are "
                        + freezer.told("%s gap", Freezer.WORLDS.subList(0, 2)) + ", and the filter gains "
                        + Sheet.told(freezer.lead("unfiltered gap", "filtered gap")) + ".");
    }
}
