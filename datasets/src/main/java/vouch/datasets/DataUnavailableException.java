package vouch.datasets;

import vouch.core.VouchException;

/** Public data that is not on this machine and could not be downloaded. */
public final class DataUnavailableException extends VouchException {
    private static final long serialVersionUID = 1L;

    DataUnavailableException(String message) {
        super(message);
    }
}
