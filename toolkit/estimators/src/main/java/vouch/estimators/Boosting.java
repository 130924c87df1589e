package vouch.estimators;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import smile.base.cart.Loss;
import smile.data.DataFrame;
import smile.data.Tuple;
import smile.data.type.StructType;
import smile.math.MathEx;
import smile.regression.GradientTreeBoost;
import smile.regression.RegressionTree;
import vouch.internal.Moments;
import vouch.internal.Parallel;
import vouch.internal.Text;

/** Smile's gradient-boosted trees, grown on all the rows. */
record Boosting(int rounds, int leaves, double rate) implements SupervisedModel {
    static final Boosting USUAL = new Boosting(100, 6, 0.05);

    /** Rounds are run a few at a time, since Smile does not stop for an interrupt. */
    private static final int BATCH = 10;

    private static final int DEPTH = 20;
    private static final int LEAF_SIZE = 10;

    @Override
    public ToDoubleFunction<double[]> regress(double[][] inputs, double[] targets, long seed) {
        SmileData data = new SmileData(inputs);
        double[] residuals = targets.clone();
        double intercept = 0;
        List<RegressionTree> grown = new ArrayList<>();
        // Smile's generator belongs to the calling thread, so seeding it disturbs no other fit.
        MathEx.setSeed(seed);
        while (grown.size() < rounds) {
            Parallel.checkInterrupt();
            double mean = Moments.of(residuals).mean();
            int count = Math.min(BATCH, rounds - grown.size());
            List<RegressionTree> batch = List.of(GradientTreeBoost.fit(
                            SmileData.formula(),
                            data.with(residuals.clone()),
                            Loss.ls(),
                            count,
                            DEPTH,
                            leaves,
                            LEAF_SIZE,
                            rate,
                            1)
                    .trees());
            ToDoubleFunction<double[]> step = data.sumOf(batch);
            Arrays.setAll(residuals, i -> residuals[i] - mean - rate * step.applyAsDouble(inputs[i]));
            intercept += mean;
            grown.addAll(batch);
        }
        double base = intercept;
        ToDoubleFunction<double[]> sum = data.sumOf(grown);
        return input -> base + rate * sum.applyAsDouble(input);
    }

    @Override
    public UnaryOperator<double[]> classify(double[][] inputs, int[] labels, int classes, long seed) {
        DataFrame frame = new SmileData(inputs).with(labels);
        MathEx.setSeed(seed);
        var model = smile.classification.GradientTreeBoost.fit(
                SmileData.formula(), frame, rounds, DEPTH, leaves, LEAF_SIZE, rate, 1);
        StructType schema = model.schema();
        return input -> {
            double[] chances = new double[classes];
            synchronized (model) {
                model.predict(Tuple.of(input, schema), chances);
            }
            return chances;
        };
    }

    @Override
    public String name() {
        return equals(USUAL) ? "boosting" : "boosting:" + rounds + "/" + leaves + "/" + Text.exact(rate);
    }
}
