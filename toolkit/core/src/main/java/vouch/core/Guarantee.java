package vouch.core;

import java.util.Locale;

/** How far the stated confidence of an interval or verdict can be relied on. */
public enum Guarantee {
    /** The error rate is at most δ for every sample size, given the stated assumptions. */
    FINITE_SAMPLE,
    /** The error rate approaches δ as the log grows. It can be far higher on small or heavy-tailed logs. */
    ASYMPTOTIC,
    /** Nothing controls the error rate. */
    NONE;

    /** The weaker of this guarantee and another: a result is as strong as its weakest link. */
    public Guarantee and(Guarantee other) {
        return compareTo(other) >= 0 ? this : other;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
