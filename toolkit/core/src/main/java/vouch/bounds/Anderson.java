package vouch.bounds;

/** See {@link Bounds#anderson()}. */
final class Anderson extends BuiltInBound {
    Anderson() {
        super("anderson", Needs.NEAR_END);
    }

    @Override
    double compute(Sample sample, double delta) {
        double[] sorted = sample.sortedExcess();
        int size = sorted.length;
        double band = Math.sqrt(Math.log(2 / delta) / (2.0 * size));
        // The area under the lowered survival function, so that a huge top value is never added and taken away.
        double area = 0;
        for (int i = 0; i < size; i++) {
            area += (sorted[i] - (i == 0 ? 0 : sorted[i - 1])) * Math.max(0, 1 - (double) i / size - band);
        }
        return sample.possible().low() + area;
    }

    @Override
    public boolean needsIdenticalDraws() {
        return true;
    }
}
