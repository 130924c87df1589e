package vouch.safety;

import java.util.Locale;

/** The outcome of a safety test. */
public enum Verdict {
    /** The lower confidence bound clears the baseline. */
    CERTIFIED,
    /** The log holds too little evidence to clear the baseline. It does not show that the policy is worse. */
    NOT_CERTIFIED;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
