package vouch.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import vouch.internal.Standardiser;
import vouch.internal.Stored;
import vouch.log.Action;
import vouch.log.State;
import vouch.method.QFunction;

/** What a {@link ReturnRegression} fits: a linear function of the standardised inputs for each action. */
record LinearValues(
        Function<State, double[]> features,
        Standardiser scale,
        List<ToDoubleFunction<double[]>> actions,
        Map<String, Object> details,
        List<String> warnings)
        implements QFunction, Stored.Source {
    /** The inputs that need no code to be saved. */
    enum Usual implements Function<State, double[]>, Stored.Source {
        FEATURES_AND_STEP;

        @Override
        public double[] apply(State state) {
            double[] features = state.vector();
            double[] inputs = Arrays.copyOf(features, features.length + 1);
            inputs[features.length] = state.step();
            return inputs;
        }

        @Override
        public Stored stored() {
            return Stored.of("features and step");
        }
    }

    @Override
    public double value(State state, Action action) {
        return actions.get(action.index()).applyAsDouble(scale.apply(features.apply(state)));
    }

    @Override
    public double[] values(State state) {
        double[] input = scale.apply(features.apply(state));
        double[] values = new double[actions.size()];
        Arrays.setAll(values, a -> actions.get(a).applyAsDouble(input));
        return values;
    }

    @Override
    public Stored stored() {
        return Stored.of("linear values")
                .with("inputs", Stored.describe(features))
                .with("scale", scale.stored())
                .with("actions", Predictors.describe(actions));
    }

    static LinearValues restore(Stored stored) {
        return new LinearValues(
                Usual.FEATURES_AND_STEP,
                Standardiser.restore(stored.child("scale")),
                Predictors.restoreAll(stored.children("actions")),
                Map.of(),
                List.of());
    }
}
