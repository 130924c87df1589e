package vouch.neural;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import vouch.core.VouchException;
import vouch.policy.Policy;

/** Training met a loss that is not a number, and stopped. */
public final class DivergedException extends VouchException {
    private static final long serialVersionUID = 1L;

    private final transient @Nullable Policy last;

    DivergedException(String message, @Nullable Policy last) {
        super(message);
        this.last = last;
    }

    /** The policy at the last point of the curves, if training got that far. */
    public Optional<Policy> lastPolicy() {
        return Optional.ofNullable(last);
    }
}
