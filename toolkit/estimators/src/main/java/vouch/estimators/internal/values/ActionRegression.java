package vouch.estimators.internal.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import vouch.core.Parallel;
import vouch.core.TreeModel;
import vouch.core.internal.math.InputRow;
import vouch.core.internal.math.Moments;
import vouch.core.internal.store.Stored;
import vouch.estimators.internal.regress.Predictors;
import vouch.estimators.internal.regress.RowFunction;
import vouch.estimators.internal.regress.SparseRegressor;
import vouch.log.Action;
import vouch.log.ActionSpace;
import vouch.log.Log;
import vouch.log.internal.fitting.HeldOut;
import vouch.log.internal.fitting.Standardiser;
import vouch.log.internal.fitting.StateEncoder;
import vouch.method.Regressor;

/** Regresses targets on the states and actions of a log's rows, with any regressor. */
public final class ActionRegression {
    /** A fitted function of a standardised state and an action. */
    interface Fit {
        double predict(InputRow state, Action action);

        /** The prediction for each discrete action. */
        default double[] predictEach(InputRow state, int actions) {
            double[] values = new double[actions];
            Arrays.setAll(values, action -> predict(state, Action.discrete(action)));
            return values;
        }
    }

    private final Log log;
    private final Regressor regressor;
    private final long seed;
    private final StateEncoder states;
    private final @Nullable Standardiser amounts;
    private final InputRow[] inputs;
    private final int[] units;

    ActionRegression(Log log, Regressor regressor, long seed) {
        this.log = log;
        this.regressor = regressor;
        this.seed = seed;
        this.units = HeldOut.units(log);
        boolean trees = regressor instanceof TreeModel;

        this.states = regressor instanceof SparseRegressor
                        && log.actions().isDiscrete()
                        && StateEncoder.indicators(log) > (trees ? 0 : StateEncoder.MOST_DENSE_INDICATORS)
                ? StateEncoder.sparse(log, trees)
                : new StateEncoder(Standardiser.ofStates(log, trees));
        this.amounts = log.actions().isDiscrete()
                ? null
                : Standardiser.of(log.steps(), row -> log.action(row).values(), trees);
        this.inputs = new InputRow[log.rows()];
        for (int row = 0; row < inputs.length; row++) {
            inputs[row] = states.apply(log.state(row));
        }
    }

    /** The standardised state on a row. */
    InputRow input(int row) {
        return inputs[row];
    }

    StateEncoder states() {
        return states;
    }

    /** Fits the targets of some rows. An action that has none of its own gets their mean. */
    Fit fit(int[] rows, IntToDoubleFunction target) {
        ActionSpace actions = log.actions();
        int width = states.scale.width();
        if (!actions.isDiscrete() || !regressor.fitsEachActionApart()) {
            Joiner joiner = new Joiner(width, actions.size(), amounts, regressor.fitsEachActionApart());
            boolean sparse = regressor instanceof SparseRegressor;
            return new Joint(
                    joiner,
                    regress(rows, row -> joiner.join(inputs[row], log.action(row), sparse), joiner.width(), target));
        }
        double mean = IntStream.of(rows).mapToDouble(target).average().orElse(0);
        List<IntStream.Builder> byAction =
                Stream.generate(IntStream::builder).limit(actions.size()).toList();
        IntStream.of(rows).forEach(row -> byAction.get(log.action(row).index()).add(row));
        List<ToDoubleFunction<double[]>> apart = new ArrayList<>();
        for (IntStream.Builder builder : byAction) {
            int[] own = builder.build().toArray();
            apart.add(
                    own.length == 0
                            ? Predictors.Linear.constant(mean)
                            : regress(own, row -> inputs[row], width, target));
        }
        return new Apart(apart);
    }

    private ToDoubleFunction<double[]> regress(
            int[] rows, IntFunction<InputRow> input, int width, IntToDoubleFunction target) {
        // Costs are fitted as they were logged, since logistic regression takes only 0 to 1.
        ToDoubleFunction<double[]> fit = regress(
                regressor,
                IntStream.of(rows).mapToObj(input).toArray(InputRow[]::new),
                width,
                IntStream.of(rows).mapToDouble(target).map(log::asLogged).toArray(),
                HeldOut.among(units, rows),
                seed);
        return log.isCost() ? new Predictors.Sum(0, -1, List.of(fit)) : fit;
    }

    /** Spares the regressor the cases with nothing to learn: no rows, no inputs, or one target. */
    public static ToDoubleFunction<double[]> regress(
            Regressor regressor, InputRow[] x, int width, double[] y, int[] units, long seed) {
        Parallel.checkInterrupt();
        Moments moments = Moments.of(y);
        if (y.length < 2 || width == 0 || moments.variance() == 0) {
            return Predictors.Linear.constant(moments.mean());
        }
        return regressor instanceof SparseRegressor sparse
                ? sparse.regress(x, width, y, units, seed)
                : regressor.regress(Stream.of(x).map(InputRow::dense).toArray(double[][]::new), y, units, seed);
    }

    /** A stored fit, for states that have so many inputs. */
    static Fit restore(Stored stored, int width) {
        return switch (stored.kind()) {
            case "apart" -> new Apart(Predictors.restoreAll(stored.children("actions")));
            case "joint" ->
                new Joint(
                        new Joiner(
                                width,
                                stored.integer("actions"),
                                stored.has("amounts") ? Standardiser.restore(stored.child("amounts")) : null,
                                stored.flag("products")),
                        Predictors.restore(stored.child("predictor")));
            default -> throw stored.unknown();
        };
    }

    private record Apart(List<ToDoubleFunction<double[]>> byAction) implements Fit, Stored.Source {
        @Override
        public double predict(InputRow state, Action action) {
            return RowFunction.at(byAction.get(action.index()), state);
        }

        @Override
        public Stored stored() {
            return Stored.of("apart").with("actions", Predictors.describe(byAction));
        }
    }

    private record Joint(Joiner joiner, ToDoubleFunction<double[]> predictor, boolean ofTrees)
            implements Fit, Stored.Source {
        Joint(Joiner joiner, ToDoubleFunction<double[]> predictor) {
            this(joiner, predictor, Predictors.isOfTrees(predictor));
        }

        @Override
        public double predict(InputRow state, Action action) {
            return RowFunction.at(predictor, joiner.join(state, action, ofTrees));
        }

        @Override
        public double[] predictEach(InputRow state, int actions) {
            if (!ofTrees) {
                return Fit.super.predictEach(state, actions);
            }
            double[] values = new double[actions];
            double shared = Predictors.forEachIndicator(predictor, state, joiner.states, 1, values);
            Arrays.setAll(values, action -> shared + values[action]);
            return values;
        }

        @Override
        public Stored stored() {
            Standardiser amounts = joiner.amounts();
            return Stored.of("joint")
                    .with("actions", joiner.actions())
                    .with("amounts", amounts == null ? null : amounts.stored())
                    .with("products", joiner.products())
                    .with("predictor", Stored.describe(predictor));
        }
    }

    /** Appends an action to a state: as indicators, or as amounts, with their products if the model needs them. */
    private record Joiner(int states, int actions, @Nullable Standardiser amounts, boolean products) {
        int width() {
            return amounts == null
                    ? states + actions
                    : (states + amounts.width()) * (products ? 1 + amounts.width() : 1);
        }

        InputRow join(InputRow state, Action action, boolean sparse) {
            if (amounts == null && sparse) {
                return state.with(states + action.index());
            }
            return InputRow.of(join(state.dense(), action));
        }

        private double[] join(double[] state, Action action) {
            if (amounts == null) {
                double[] joined = Arrays.copyOf(state, state.length + actions);
                joined[state.length + action.index()] = 1;
                return joined;
            }
            double[] amount = amounts.apply(action.values());
            double[] both = MathArrays.concatenate(state, amount);
            if (!products) {
                return both;
            }
            double[] joined = Arrays.copyOf(both, both.length * (1 + amount.length));
            for (int i = both.length; i < joined.length; i++) {
                joined[i] = amount[i / both.length - 1] * both[i % both.length];
            }
            return joined;
        }
    }
}
