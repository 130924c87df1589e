package vouch.simulation;

import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import vouch.internal.Outcomes;
import vouch.internal.Taught;
import vouch.internal.Witnesses;
import vouch.log.Action;
import vouch.log.State;

/** See {@link TransitionModel#committee}. */
record Committee(List<TransitionModel> members) implements TransitionModel, Taught {
    @Override
    public List<Outcome> sample(List<State> states, List<Action> actions, List<RandomGenerator> randoms) {
        return Outcomes.fromMembers(members.size(), members::get, states, actions, randoms);
    }

    @Override
    public List<List<Outcome>> alternatives(
            List<State> states, List<Action> actions, List<RandomGenerator> randoms, int each) {
        return Outcomes.byRow(members.stream()
                .map(member -> member.alternatives(states, actions, randoms, each))
                .toList());
    }

    @Override
    public List<List<Prediction>> predict(List<State> states, List<Action> actions, List<RandomGenerator> randoms) {
        return Outcomes.byRow(members.stream()
                .map(member -> member.predict(states, actions, randoms))
                .toList());
    }

    @Override
    public Stream<Witnesses> teachers() {
        return members.stream().flatMap(Taught::teachersOf);
    }

    @Override
    public String name() {
        return "committee of " + members.size();
    }
}
