package vouch.repro.sepsis;

import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.Recorder;
import vouch.log.State;
import vouch.log.StateSpace;
import vouch.simulation.DynamicsLearner;
import vouch.simulation.TransitionModel;

/** A network over the 21 indicators of a state. What it predicts is moved to the nearest real state. */
record SnappedModel(TransitionModel network) implements TransitionModel {
    private static final StateSpace STATES = Ward.WORLD.states();
    private static final StateSpace BITS = StateSpace.vector(
            IntStream.range(0, STATES.width()).mapToObj(i -> "bit" + i).toArray(String[]::new));

    static TransitionModel fit(Log log, DynamicsLearner learner, long seed) {
        Recorder recorder = new Recorder("indicators", BITS, log.actions(), OptionalInt.empty(), log.discount());
        for (int e = 0; e < log.episodes(); e++) {
            IntStream.range(log.start(e), log.end(e))
                    .forEach(row -> recorder.step(bits(log.state(row)), log.action(row), log.reward(row)));
            if (log.isTruncated(e)) {
                recorder.truncate(bits(log.state(log.finalRow(e).orElseThrow())));
            } else {
                recorder.terminate();
            }
        }
        return new SnappedModel(learner.fit(recorder.build(), seed));
    }

    private static State bits(State state) {
        return State.of(BITS, state.actions(), 0, state.vector());
    }

    private static State snapped(State guess) {
        double[] levels = new double[STATES.features().size()];
        int first = 0;
        int index = 0;
        for (int f = 0; f < levels.length; f++) {
            int width = STATES.features().get(f).width();
            int level = IntStream.range(first, first + width)
                            .boxed()
                            .max(Comparator.comparingDouble(guess::feature))
                            .orElseThrow()
                    - first;
            levels[f] = level;
            index = index * width + level;
            first += width;
        }
        return State.of(STATES, guess.actions(), index, levels);
    }

    @Override
    public List<Outcome> sample(List<State> states, List<Action> actions, List<RandomGenerator> randoms) {
        return network.sample(states.stream().map(SnappedModel::bits).toList(), actions, randoms).stream()
                .map(outcome -> new Outcome(snapped(outcome.next()), outcome.reward(), outcome.terminated()))
                .toList();
    }
}
