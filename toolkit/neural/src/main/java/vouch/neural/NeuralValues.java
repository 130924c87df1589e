package vouch.neural;

import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import vouch.internal.Stored;
import vouch.log.Action;
import vouch.log.State;
import vouch.method.QFunction;
import vouch.neural.internal.Codec;
import vouch.neural.internal.Floats;
import vouch.neural.internal.Frozen;

/**
 * Action values from a network, which learns only how they differ from the log's mean return.
 *
 * @param offset that mean, of which a value gets the share that the clock has left
 * @param unit what an output of 1 adds to it
 */
record NeuralValues(
        Codec codec,
        Clock clock,
        Frozen network,
        double offset,
        double unit,
        Map<String, Object> details,
        List<String> warnings)
        implements QFunction, Stored.Source {
    @Override
    public double value(State state, Action action) {
        return codec.isDiscrete() ? values(state)[action.index()] : outputs(state, codec.action(action))[0];
    }

    @Override
    public double[] values(State state) {
        return outputs(state, new float[0]);
    }

    private double[] outputs(State state, float[] action) {
        int step = state.step();
        return DoubleStream.of(network.apply(Floats.join(codec.state(state), clock.inputs(step), action)))
                .map(output -> clock.hasRunOut(step) ? 0 : offset * clock.massLeft(step) + unit * output)
                .toArray();
    }

    @Override
    public Stored stored() {
        return Stored.of("neural values")
                .with("codec", codec.stored())
                .with("horizon", clock.horizon())
                .with("discount", clock.discount())
                .with("network", network.stored())
                .with("offset", offset)
                .with("unit", unit);
    }

    static NeuralValues restore(Stored stored) {
        return new NeuralValues(
                Codec.restore(stored.child("codec")),
                new Clock(stored.integer("horizon"), stored.number("discount")),
                Frozen.restore(stored.child("network")),
                stored.number("offset"),
                stored.number("unit"),
                Map.of(),
                List.of());
    }
}
