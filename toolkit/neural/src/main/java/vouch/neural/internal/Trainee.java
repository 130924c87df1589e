package vouch.neural.internal;

/**
 * What the loop trains. All that changes must be among its {@link Parts}, and be made before the first update.
 *
 * @param <T> what comes of it
 */
public interface Trainee<T> {
    /** Makes one update. */
    void update(Step step);

    /** What it has become, in a form that outlives every scope. */
    T result();

    /** Takes stock at a point of the curves. */
    default void review(Step step) {}

    /** Whether further updates are of no use. */
    default boolean isFinished() {
        return false;
    }
}
