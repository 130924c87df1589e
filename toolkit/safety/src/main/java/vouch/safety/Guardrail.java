package vouch.safety;

import java.util.OptionalDouble;
import vouch.core.Text;
import vouch.core.internal.Check;

/** A limit on how far an outcome's mean may move from the baseline's. {@link Improvers} makes them. Immutable. */
public final class Guardrail {
    final boolean ceiling;
    final OptionalDouble greatest;
    private final String outcome;
    private final double share;

    Guardrail(String outcome, boolean ceiling, double share, OptionalDouble greatest) {
        this.outcome = outcome;
        this.ceiling = ceiling;
        this.share = share;
        this.greatest = greatest;
    }

    /**
     * Declares that the outcome lies between 0 and this value. Otherwise it takes the declared range of the rewards.
     */
    public Guardrail upTo(double value) {
        return new Guardrail(
                outcome, ceiling, share, OptionalDouble.of(Check.positive(value, "The greatest value of an outcome")));
    }

    /** The outcome's name. */
    public String outcome() {
        return outcome;
    }

    /** How far a policy's mean lies on the safe side of the limit, given the baseline's. */
    public double slack(double value, double baseline) {
        return ceiling ? factor() * baseline - value : value - factor() * baseline;
    }

    /** The limit as a multiple of the baseline's mean. */
    double factor() {
        return ceiling ? 1 + share : 1 - share;
    }

    /** Whether it limits a rise, not a fall. */
    public boolean isCeiling() {
        return ceiling;
    }

    /** The limit as a change relative to the baseline's mean, such as −0.02 if the outcome may fall 2%. */
    public double limit() {
        return ceiling ? share : 0 - share;
    }

    /** The limit in words, such as "may fall 2%". */
    public String allowance() {
        String verb = ceiling ? "rise" : "fall";
        return share == 0 ? "must not " + verb : "may " + verb + " " + Text.percent(share);
    }

    @Override
    public String toString() {
        return outcome + " " + allowance();
    }
}
