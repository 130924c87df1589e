package vouch.estimators;

import java.util.List;
import java.util.function.ToDoubleFunction;
import smile.data.DataFrame;
import smile.data.Tuple;
import smile.data.formula.Formula;
import smile.data.type.StructType;
import smile.data.vector.DoubleVector;
import smile.data.vector.IntVector;
import smile.regression.RegressionTree;

/** Arrays in the shapes that Smile's trees take. */
final class SmileData {
    private static final String RESPONSE = "y";

    private final DataFrame inputs;
    private final StructType schema;

    SmileData(double[][] inputs) {
        this.inputs = DataFrame.of(inputs);
        this.schema = this.inputs.schema();
    }

    static Formula formula() {
        return Formula.lhs(RESPONSE);
    }

    DataFrame with(double[] targets) {
        return inputs.merge(DoubleVector.of(RESPONSE, targets));
    }

    DataFrame with(int[] labels) {
        return inputs.merge(IntVector.of(RESPONSE, labels));
    }

    /** The sum of the trees' outputs. Unlike Smile's ensembles, it shares no state between threads. */
    ToDoubleFunction<double[]> sumOf(List<RegressionTree> trees) {
        StructType fields = schema;
        return input -> {
            Tuple row = Tuple.of(input, fields);
            double sum = 0;
            for (RegressionTree tree : trees) {
                sum += tree.predict(row);
            }
            return sum;
        };
    }
}
