package vouch.simulation;

/** Why a rollout in a model was stopped early. */
public enum Cut {
    /** The state lay far beyond the logged ones. */
    OUT_OF_RANGE("left the range of the log"),
    /** The state or the reward was infinite or not a number. */
    NOT_FINITE("met a number that is not finite"),
    /** The model, or its filter, gave up. */
    DISTRUSTED("reached a step that the model distrusts");

    private final String words;

    Cut(String words) {
        this.words = words;
    }

    @Override
    public String toString() {
        return words;
    }
}
