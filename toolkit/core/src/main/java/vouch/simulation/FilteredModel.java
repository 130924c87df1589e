package vouch.simulation;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import vouch.internal.Taught;
import vouch.internal.Witnesses;
import vouch.log.Action;
import vouch.log.State;

/** See {@link TransitionModel#filtered}. Its alternatives are the candidates, before any is chosen. */
record FilteredModel(TransitionModel inner, TransitionFilter filter) implements WrappedModel {
    @Override
    public List<Outcome> sample(List<State> states, List<Action> actions, List<RandomGenerator> randoms) {
        return filter.sample(inner, states, actions, randoms);
    }

    @Override
    public List<List<Outcome>> alternatives(
            List<State> states, List<Action> actions, List<RandomGenerator> randoms, int each) {
        return inner.alternatives(states, actions, randoms, each);
    }

    @Override
    public Stream<Witnesses> teachers() {
        return Stream.concat(Taught.teachersOf(inner), Taught.teachersOf(filter.score));
    }

    @Override
    public String name() {
        return "filtered " + inner.name();
    }
}
