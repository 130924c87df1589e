package vouch.bounds;

/** See {@link Bounds#bernstein()}. */
final class Bernstein extends BuiltInBound {
    Bernstein() {
        super("bernstein", Needs.BOTH_ENDS);
    }

    @Override
    double forecast(Sample sample, double delta, int size) {
        return formula(sample.mean(), sample.variance(), sample.possible().width(), size, delta);
    }

    static double formula(double mean, double variance, double width, int size, double delta) {
        double log = Math.log(2 / delta);
        return mean - Math.sqrt(2 * log * variance / size) - 7 * width * log / (3.0 * (size - 1));
    }
}
