package vouch.bounds;

/** See {@link Bounds#anderson()}. */
final class Anderson extends BuiltInBound {
    Anderson() {
        super("anderson", Needs.NEAR_END);
    }

    @Override
    double forecast(Sample sample, double delta, int size) {
        double[] sorted = sample.sortedExcess();

        double band = Math.sqrt(Math.log(2 / delta) / (2.0 * size));
        // The area under the lowered survival function, so that a huge top value is never added and taken away.
        double area = 0;
        for (int i = 0; i < sorted.length; i++) {
            area += (sorted[i] - (i == 0 ? 0 : sorted[i - 1])) * Math.max(0, 1 - (double) i / sorted.length - band);
        }
        return sample.possible().low() + area;
    }

    @Override
    public boolean needsIdenticalDraws() {
        return true;
    }
}
