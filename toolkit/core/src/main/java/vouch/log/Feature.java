package vouch.log;

import java.util.List;

/**
 * One thing that a policy can see.
 *
 * @param name its name
 * @param levels the categories it can take; empty if it is a number
 */
public record Feature(String name, List<String> levels) {
    /** Copies the levels. */
    public Feature {
        levels = List.copyOf(levels);
    }

    /** A numeric feature. */
    public static Feature number(String name) {
        return new Feature(name, List.of());
    }

    /** A categorical feature. */
    public static Feature category(String name, String... levels) {
        return new Feature(name, List.of(levels));
    }

    /** Whether it takes categories, not numbers. */
    public boolean isCategorical() {
        return !levels.isEmpty();
    }

    /** How many entries of {@link State#vector()} it fills: one for a number, one for each level of a category. */
    public int width() {
        return Math.max(1, levels.size());
    }
}
