package vouch.core;

/** Thrown on asking for a number that the log cannot give, such as a weighted mean whose weights are all zero. */
public final class NoEvidenceException extends VouchException {
    private static final long serialVersionUID = 1L;

    /** Creates an error that says why there is no number. */
    public NoEvidenceException(String message) {
        super(message);
    }
}
