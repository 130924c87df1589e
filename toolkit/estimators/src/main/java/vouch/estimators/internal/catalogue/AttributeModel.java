package vouch.estimators.internal.catalogue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;
import vouch.core.Text;
import vouch.core.TreeModel;
import vouch.core.VouchException;
import vouch.core.internal.math.InputRow;
import vouch.core.internal.math.Moments;
import vouch.estimators.internal.regress.RowFunction;
import vouch.estimators.internal.regress.SparseRegressor;
import vouch.estimators.internal.values.ActionRegression;
import vouch.estimators.internal.values.SampledMean;
import vouch.estimators.internal.values.UnseenActions;
import vouch.log.Action;
import vouch.log.Items;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.fitting.HeldOut;
import vouch.log.internal.fitting.Standardiser;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.policy.ActionDistribution;
import vouch.policy.QFunction;

/**
 * A model of a bandit's rewards that sees an action's attributes in place of its label, and so can value actions that
 * were never logged. A linear regressor also gets the products of each feature with each attribute.
 */
public record AttributeModel(Items items, Regressor regressor) implements ValueModel, UnseenActions.Generalising {

    /** A policy's mean value over more distinct actions than this is sampled. */
    private static final int MOST_LISTED = 64;

    private static final int MOST_PRODUCTS = 2_000;

    @Override
    public QFunction fit(Problem problem) {
        if (problem.longestEpisode() > 1) {
            throw new VouchException("A model over attributes is for single decisions. Use the default model.");
        }
        return new Fit(problem.log(), problem.settings().seed());
    }

    /** An action counts if it has a category that no logged action has. */
    @Override
    public double unseenShare(Problem problem) {
        Log log = problem.log();
        int[][] categories = new Encoding(items.of(log)).indicators;
        Set<Integer> logged = IntStream.range(0, log.steps())
                .flatMap(row -> IntStream.of(categories[log.action(row).index()]))
                .boxed()
                .collect(Collectors.toSet());
        List<Boolean> known = Stream.of(categories)
                .map(own -> IntStream.of(own).allMatch(logged::contains))
                .toList();
        if (!known.contains(false)) {
            return 0;
        }
        Clusters split = new Clusters(
                known.stream().map(each -> List.of(each.toString())).toList());
        int unknown = split.of[known.indexOf(false)];
        return IntStream.range(0, log.steps())
                .mapToDouble(row -> split.probability(problem.distribution(row), unknown))
                .average()
                .orElseThrow();
    }

    @Override
    public String name() {
        return regressor.name() + " over " + Text.list(items.attributes());
    }

    /** Each action's attributes as standardised numbers, and as the positions of its categories' indicators. */
    private static final class Encoding {
        final double[][] numbers;
        final int[][] indicators;
        int width;

        Encoding(List<List<String>> attributes) {
            List<double[]> numeric = new ArrayList<>();
            List<int[]> coded = new ArrayList<>();
            for (int j = 0; j < attributes.get(0).size(); j++) {
                int attribute = j;
                List<String> cells =
                        attributes.stream().map(own -> own.get(attribute)).toList();
                if (cells.stream().allMatch(cell -> Cells.isNumber(cell) && !Cells.isCode(cell))) {
                    double[] values = cells.stream()
                            .mapToDouble(cell -> Objects.requireNonNull(Cells.number(cell)))
                            .toArray();
                    Moments moments = Moments.of(values);
                    double unit = moments.variance() > 0 ? Math.sqrt(moments.variance()) : 1;
                    numeric.add(DoubleStream.of(values)
                            .map(value -> (value - moments.mean()) / unit)
                            .toArray());
                } else {
                    Map<String, Integer> levels = new HashMap<>();
                    int first = width;
                    coded.add(cells.stream()
                            .mapToInt(cell -> first + levels.computeIfAbsent(cell, unused -> levels.size()))
                            .toArray());
                    width += levels.size();
                }
            }
            numbers = new double[attributes.size()][];
            indicators = new int[attributes.size()][];
            Arrays.setAll(
                    numbers,
                    action -> numeric.stream()
                            .mapToDouble(column -> column[action])
                            .toArray());
            Arrays.setAll(
                    indicators,
                    action -> coded.stream().mapToInt(column -> column[action]).toArray());
        }
    }

    private final class Fit implements QFunction {
        private final Standardiser scale;
        private final Encoding encoding;
        private final Clusters clusters;
        private final boolean products;
        private final ToDoubleFunction<double[]> predictor;
        private final double sign;

        Fit(Log log, long seed) {
            List<List<String>> attributes = items.of(log);
            scale = Standardiser.ofStates(log, regressor instanceof TreeModel);
            encoding = new Encoding(attributes);
            clusters = new Clusters(attributes);
            sign = log.asLogged(1);
            int attributeWidth = encoding.numbers[0].length + encoding.width;
            products = regressor.fitsEachActionApart() && (long) scale.width() * attributeWidth <= MOST_PRODUCTS;
            predictor = ActionRegression.regress(
                    regressor,
                    IntStream.range(0, log.steps())
                            .mapToObj(row -> input(
                                    scale.apply(log.state(row).vector()),
                                    log.action(row).index()))
                            .toArray(InputRow[]::new),
                    scale.width() + attributeWidth * (products ? 1 + scale.width() : 1),
                    IntStream.range(0, log.steps())
                            .mapToDouble(row -> sign * log.reward(row))
                            .toArray(),
                    HeldOut.units(log),
                    seed);
        }

        /** The state, then each attribute alone and, with products, times each feature. Indicators stay sparse. */
        private InputRow input(double[] state, int action) {
            double[] factors = products ? MathArrays.concatenate(new double[] {1}, state) : new double[] {1};
            double[] numbers = encoding.numbers[action];
            int[] indicators = encoding.indicators[action];
            double[] dense = Arrays.copyOf(state, state.length + numbers.length * factors.length);
            for (int i = 0; i < numbers.length * factors.length; i++) {
                dense[state.length + i] = numbers[i / factors.length] * factors[i % factors.length];
            }
            int[] positions = new int[indicators.length * factors.length];
            double[] values = new double[positions.length];
            for (int i = 0; i < positions.length; i++) {
                positions[i] = dense.length + indicators[i / factors.length] * factors.length + i % factors.length;
                values[i] = factors[i % factors.length];
            }
            int width = dense.length + encoding.width * factors.length;
            return regressor instanceof SparseRegressor
                            && (encoding.width * factors.length > 100 || regressor instanceof TreeModel)
                    ? new InputRow(dense, positions, values)
                    : InputRow.of(spread(dense, positions, values, width));
        }

        private double[] spread(double[] dense, int[] positions, double[] values, int width) {
            double[] all = Arrays.copyOf(dense, width);
            IntStream.range(0, positions.length).forEach(i -> all[positions[i]] = values[i]);
            return all;
        }

        private double value(double[] state, int action) {
            return sign * RowFunction.at(predictor, input(state, action));
        }

        @Override
        public double value(State state, Action action) {
            return value(scale.apply(state.vector()), action.index());
        }

        @Override
        public OptionalDouble mean(State state, ActionDistribution choice, long seed) {
            double[] input = scale.apply(state.vector());
            if (clusters.members.length <= MOST_LISTED) {
                return OptionalDouble.of(IntStream.range(0, clusters.members.length)
                        .mapToDouble(cluster ->
                                clusters.probability(choice, cluster) * value(input, clusters.members[cluster][0]))
                        .sum());
            }
            return OptionalDouble.of(SampledMean.of(choice, action -> value(input, action), seed));
        }
    }
}
