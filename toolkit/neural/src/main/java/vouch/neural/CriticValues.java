package vouch.neural;

import java.util.OptionalDouble;
import vouch.internal.Stored;
import vouch.log.Action;
import vouch.log.State;
import vouch.method.QFunction;
import vouch.neural.internal.Codec;
import vouch.neural.internal.Floats;
import vouch.neural.internal.Frozen;

/** A learner's distributional critic, in the log's units. */
record CriticValues(Codec codec, Frozen network, Atoms atoms, NeuralPolicy.Units units) implements QFunction {
    @Override
    public double value(State state, Action action) {
        return atoms.mean(network.apply(Floats.join(codec.state(state), codec.action(action))), 0)
                / units.rewardScale();
    }

    @Override
    public OptionalDouble discount() {
        return OptionalDouble.of(units.discount());
    }

    Stored stored() {
        return Stored.of("critic")
                .with("network", network.stored())
                .with("atoms", atoms.stored())
                .with("discount", units.discount())
                .with("rewardScale", units.rewardScale());
    }

    static CriticValues restore(Codec codec, Stored stored) {
        return new CriticValues(
                codec,
                Frozen.restore(stored.child("network")),
                Atoms.restore(stored.child("atoms")),
                new NeuralPolicy.Units(stored.number("discount"), stored.number("rewardScale")));
    }
}
