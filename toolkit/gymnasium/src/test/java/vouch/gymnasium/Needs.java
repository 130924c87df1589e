package vouch.gymnasium;

import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

/** Skips a test whose packages or data are not at hand, unless VOUCH_REQUIRE_DATA is set. */
final class Needs {
    private Needs() {}

    static void gymnasium() {
        need(Python::find);
    }

    static void icuSepsis() {
        need(IcuSepsis::icuSepsis);
    }

    static void checkpoints() {
        need(() -> Locomotion.hopper().checkpoint(0));
    }

    private static void need(Runnable use) {
        Throwable lack = catchThrowable(use::run);
        assumeTrue(lack == null || System.getenv("VOUCH_REQUIRE_DATA") != null, () -> String.valueOf(lack));
    }
}
