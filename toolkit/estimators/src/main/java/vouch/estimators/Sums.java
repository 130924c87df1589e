package vouch.estimators;

/**
 * What a weighted estimator needs to remember of some episodes. The sums of two parts of a log merge into the whole's.
 */
interface Sums<S> {
    /** Takes in one episode. */
    void add(Increments data, int episode);

    /** Takes in the sums of other episodes. */
    void merge(S other);
}
