package vouch.internal;

import java.util.random.RandomGenerator;

/** Random draws. */
public final class Draw {
    private Draw() {}

    /** An index drawn with these chances, which sum to 1. Rounding never yields one whose chance is 0. */
    public static int index(double[] chances, RandomGenerator random) {
        double left = random.nextDouble();
        int last = 0;
        for (int i = 0; i < chances.length && left >= 0; i++) {
            if (chances[i] > 0) {
                last = i;
                left -= chances[i];
            }
        }
        return last;
    }
}
