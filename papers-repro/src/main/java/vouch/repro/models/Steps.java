package vouch.repro.models;

import java.util.List;
import java.util.stream.IntStream;
import vouch.bounds.Sample;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.simulation.TransitionModel;

/** Some logged steps that a state follows, at even gaps. */
public record Steps(List<State> states, List<Action> actions, List<State> next) {
    /** At most this many of a log's. */
    public static Steps of(Log log, int most) {
        int[] rows = IntStream.range(0, log.episodes())
                .flatMap(e -> IntStream.range(log.start(e), log.end(e) - 1))
                .toArray();
        int count = Math.min(most, rows.length);
        List<Integer> kept = IntStream.range(0, count)
                .mapToObj(i -> rows[(int) ((long) i * rows.length / count)])
                .toList();
        return new Steps(
                kept.stream().map(log::state).toList(),
                kept.stream().map(log::action).toList(),
                kept.stream().map(row -> log.state(row + 1)).toList());
    }

    /** Steps from these states and actions, as the true dynamics take them. */
    public static Steps of(TransitionModel truth, List<State> states, List<Action> actions, Trial trial) {
        return new Steps(states, actions, new Steps(states, actions, states).drawn(truth, trial));
    }

    /** A model's next states. */
    public List<State> drawn(TransitionModel model, Trial trial) {
        return model.sample(states, actions, trial.randoms(states.size())).stream()
                .map(TransitionModel.Outcome::next)
                .toList();
    }

    /** For each step, the sum over the features of a guess's absolute error. */
    public double[] errors(List<State> guesses) {
        return IntStream.range(0, guesses.size())
                .mapToDouble(row -> distance(guesses.get(row), next.get(row)))
                .toArray();
    }

    /** The sum of the features' absolute differences. */
    public static double distance(State first, State second) {
        return IntStream.range(0, first.space().width())
                .mapToDouble(f -> Math.abs(first.feature(f) - second.feature(f)))
                .sum();
    }

    /** The mean of a model's errors. */
    public double error(TransitionModel model, Trial trial) {
        return Sample.of(errors(drawn(model, trial))).mean();
    }
}
