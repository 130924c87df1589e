package vouch.bounds;

/** See {@link Bounds#hoeffding()}. */
final class Hoeffding extends BuiltInBound {
    Hoeffding() {
        super("hoeffding", Needs.BOTH_ENDS);
    }

    @Override
    double forecast(Sample sample, double delta, int size) {
        return sample.mean() - sample.possible().width() * Math.sqrt(-Math.log(delta) / (2.0 * size));
    }
}
