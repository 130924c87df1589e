package vouch.core;

/**
 * Input that Vouch cannot use. The message holds both the cause and the fix, because notebook kernels show nothing
 * else.
 */
public class VouchException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Creates an error whose message says what is wrong and what to do about it. */
    public VouchException(String message) {
        super(message);
    }

    /** Creates an error whose message must still make sense without its cause. */
    public VouchException(String message, Throwable cause) {
        super(message, cause);
    }
}
