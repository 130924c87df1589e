package vouch.method.internal;

/** What an estimator assumes of the rewards in a slate. */
public final class Clicks {

    public static final String ANY = "A position's reward may depend on the whole slate.";
    public static final String CASCADE =
            "A position's reward depends on its own item and those above it, not on those below.";
    public static final String INDEPENDENT = "A position's reward depends on its own item and place alone.";
    public static final String ADDITIVE =
            "A slate's expected reward is a sum of effects, one for each item in its place.";

    private Clicks() {}
}
