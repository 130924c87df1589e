package vouch.gymnasium;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import vouch.core.VouchException;
import vouch.internal.Parallel;
import vouch.internal.Variables;

/** The Python that runs Gymnasium: the one in VOUCH_PYTHON, or a virtual environment in the project. */
final class Python {
    private static final boolean WINDOWS = System.getProperty("os.name", "").startsWith("Windows");

    private Python() {}

    /** Installs the packages ahead of their first use. */
    public static void main(String[] arguments) {
        try {
            find();
        } catch (VouchException e) {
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
        try {
            if (!isInstalled(home)) {
                if (variables.isOffline()) {
                    throw new VouchException("Gymnasium is not installed in " + home + ", and VOUCH_OFFLINE forbids "
                            + "downloads. Run once without it, or set VOUCH_PYTHON to a Python that has "
                            + names() + ".");
                }
                install(home);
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
        return executable(home);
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

    private static String executable(Path home) {
        return home.resolve(WINDOWS ? "Scripts/python.exe" : "bin/python").toString();
    }

    /** A virtual environment does not survive a move, so its stamp holds its place as well as its packages. */
    private static String stamp(Path home) {
        return home + "\n" + requirements();
    }

    private static boolean isInstalled(Path home) throws IOException {
        Path stamp = home.resolve("installed");
        return Files.exists(stamp) && Files.readString(stamp).equals(stamp(home));
    }

    private static void install(Path home) throws IOException {
        Files.createDirectories(Objects.requireNonNull(home.getParent()));
        try (FileChannel lock = FileChannel.open(
                home.resolveSibling("gymnasium.lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            lock.lock();
            if (isInstalled(home)) {
                return;
            }
            System.err.println("Installing Gymnasium, MuJoCo and Box2D into .vouch/gymnasium.");
            Path log = home.resolveSibling("gymnasium.log");
            run(
                    List.of(WINDOWS ? "python" : "python3", "-m", "venv", "--clear", home.toString()),
                    log,
                    "Python could not make a virtual environment. On Debian or Ubuntu, install python3-venv.");
            run(
                    Stream.concat(Stream.of(executable(home), "-m", "pip", "install"), requirements().stream())
                            .toList(),
                    log,
                    "Gymnasium could not be installed. Check the network, and that Python is 3.10 or later.");
            Files.writeString(home.resolve("installed"), stamp(home));
        }
    }

    private static void run(List<String> command, Path log, String advice) throws IOException {
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            process.getOutputStream().close();
            if (process.waitFor() != 0) {
                throw new VouchException(advice + " The full output is in " + log + ".");
            }
        } catch (InterruptedException e) {
            Worker.end(process);
            Thread.currentThread().interrupt();
            Parallel.checkInterrupt();
        }
    }
}
