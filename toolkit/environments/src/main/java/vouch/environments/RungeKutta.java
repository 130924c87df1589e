package vouch.environments;

import java.util.Arrays;
import java.util.function.UnaryOperator;

/** One step of the classical fourth-order method. The tasks are defined by that step, not by the exact motion. */
final class RungeKutta {
    private RungeKutta() {}

    static double[] step(UnaryOperator<double[]> rate, double[] state, double time) {
        double[] first = rate.apply(state);
        double[] second = rate.apply(moved(state, first, time / 2));
        double[] third = rate.apply(moved(state, second, time / 2));
        double[] fourth = rate.apply(moved(state, third, time));
        double[] blend = new double[state.length];
        Arrays.setAll(blend, i -> first[i] + 2 * second[i] + 2 * third[i] + fourth[i]);
        return moved(state, blend, time / 6);
    }

    private static double[] moved(double[] state, double[] rate, double time) {
        double[] reached = new double[state.length];
        Arrays.setAll(reached, i -> state[i] + time * rate[i]);
        return reached;
    }
}
