package vouch.safety;

import java.util.Map;
import vouch.core.Guarantee;

/** A method that chooses cutoffs and tests them. {@link Improvers} has them all. */
public final class CutoffMethod {
    /** Gives the lower bound of each cutoff that it tests. */
    interface Rule {
        Map<Integer, Double> test(ThresholdTask.Parts parts, double delta);
    }

    final boolean doublyRobust;
    final Guarantee guarantee;
    final Rule rule;

    private final String name;

    CutoffMethod(String name, boolean doublyRobust, Guarantee guarantee, Rule rule) {
        this.name = name;
        this.doublyRobust = doublyRobust;
        this.guarantee = guarantee;
        this.rule = rule;
    }

    /** The name shown in results. */
    public String name() {
        return name;
    }

    @Override
    public String toString() {
        return name;
    }
}
