package vouch.gymnasium;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import vouch.core.Parallel;
import vouch.core.VouchException;
import vouch.core.internal.Variables;
import vouch.core.internal.VirtualEnvironment;

/** The Python that runs Gymnasium: the one in VOUCH_PYTHON, or a virtual environment in the project. */
final class Python {
    private Python() {}

    /** Installs the packages ahead of their first use. */
    public static void main(String[] arguments) {
        try {
            find();
            IcuSepsis.install();
        } catch (VouchException | IOException e) {
            System.err.println("Error: " + e.getMessage());
            System.exit(2);
        }
    }

    static String find() {
        return find(Variables.current(), Path.of(System.getProperty("vouch.root", ""), ".vouch", "gymnasium"));
    }

    static synchronized String find(Variables variables, Path place) {
        Optional<String> chosen = variables.get("VOUCH_PYTHON");
        if (chosen.isPresent()) {
            return chosen.get();
        }
        Path home = place.toAbsolutePath();
        VirtualEnvironment own = new VirtualEnvironment(home, "Gymnasium, MuJoCo and Box2D", List.of(requirements()));
        try {
            if (!own.isInstalled()) {
                if (variables.isOffline()) {
                    throw new VouchException("Gymnasium is not installed in " + home + ", and VOUCH_OFFLINE forbids "
                            + "downloads. Run once without it, or set VOUCH_PYTHON to a Python that has "
                            + names() + ".");
                }
                own.install();
            }
        } catch (IOException e) {
            Parallel.checkInterrupt();
            throw new VouchException(
                    "Gymnasium cannot be installed in " + home + " (" + e.getMessage()
                            + "). Work in a folder that you can write to, with Python "
                            + "3.10 or later on the PATH, or set "
                            + "VOUCH_PYTHON to a Python that has " + names() + ".",
                    e);
        }
        return own.executable();
    }

    private static String names() {
        return String.join(
                " and ",
                requirements().stream()
                        .map(line -> line.replaceFirst(";.*", ""))
                        .toList());
    }

    /** The pinned packages. */
    static List<String> requirements() {
        return resource("requirements.txt").lines().toList();
    }

    static String resource(String name) {
        try (InputStream in = Objects.requireNonNull(Python.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
