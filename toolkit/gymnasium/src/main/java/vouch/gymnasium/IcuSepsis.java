package vouch.gymnasium;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import vouch.core.Lazy;
import vouch.core.Parallel;
import vouch.core.VouchException;
import vouch.core.internal.Variables;
import vouch.core.internal.VirtualEnvironment;
import vouch.environments.Mdp;
import vouch.environments.TabularEnvironment;
import vouch.policy.Policies;
import vouch.policy.Policy;

/**
 * ICU-Sepsis, a decision process that was estimated from the records of MIMIC-III: 713 states of a patient and 25 doses
 * of fluids and vasopressors, with a reward of 1 for survival. Its values are exact. It is a benchmark, and no guide to
 * treatment. The tables come from the package icu-sepsis, under the MIT licence, which is installed on first use.
 *
 * <p>Choudhary, Gupta and Thomas (2024), "ICU-Sepsis: A Benchmark MDP Built from Real Medical Data", arXiv:2406.05646.
 */
public final class IcuSepsis {

    private static final int STATES = 716;
    private static final int ACTIONS = 25;
    private static final int FIRST_END = 713;
    private static final int SURVIVAL = 714;
    private static final Lazy<IcuSepsis> LOADED = new Lazy<>(IcuSepsis::load);

    private final TabularEnvironment environment;
    private final Policy clinicians;

    private IcuSepsis(ZipFile tables) throws IOException {
        Mdp process = Mdp.of("icu-sepsis", STATES, ACTIONS)
                .endingIn(IntStream.range(FIRST_END, STATES).toArray());
        try (InputStream starts = array(tables, "d_0");
                InputStream moves = array(tables, "tx_mat");
                InputStream choices = array(tables, "expert_policy")) {
            process = process.starting(numbers(starts, STATES));
            double[][] policy = new double[FIRST_END][];
            for (int state = 0; state < FIRST_END; state++) {
                Parallel.checkInterrupt();
                policy[state] = numbers(choices, ACTIONS);
                for (int action = 0; action < ACTIONS; action++) {
                    double[] next = numbers(moves, STATES);
                    for (int to = 0; to < STATES; to++) {
                        process = next[to] > 0
                                ? process.move(state, action, Math.min(1, next[to]), to, to == SURVIVAL ? 1 : 0)
                                : process;
                    }
                }
            }
            clinicians = Policies.tabular(policy).named("clinicians");
        }
        environment = process.withHorizon(500);
    }

    /** The benchmark. It is read once. */
    public static IcuSepsis icuSepsis() {
        return LOADED.get();
    }

    /** The process, with episodes of at most 500 steps. {@code withHorizon} asks for survival within fewer. */
    public TabularEnvironment environment() {
        return environment;
    }

    /** How often the clinicians gave each dose in each state. */
    public Policy clinicians() {
        return clinicians;
    }

    private static IcuSepsis load() {
        try (ZipFile tables = new ZipFile(install().toFile())) {
            return new IcuSepsis(tables);
        } catch (IOException e) {
            throw new VouchException(
                    "ICU-Sepsis cannot be read (" + e.getMessage() + "). Remove .vouch/icu-sepsis, and try again.", e);
        }
    }

    /** Installs the package without what it needs to run, and finds its tables. */
    static Path install() throws IOException {
        Path home = Path.of(System.getProperty("vouch.root", ""), ".vouch", "icu-sepsis")
                .toAbsolutePath();
        VirtualEnvironment own =
                new VirtualEnvironment(home, "ICU-Sepsis", List.of(List.of("--no-deps", "icu-sepsis==2.0.1")));
        if (!own.isInstalled()) {
            if (Variables.current().isOffline()) {
                throw new VouchException(
                        "ICU-Sepsis is not installed, and VOUCH_OFFLINE forbids downloads. Run once without it.");
            }
            own.install();
        }
        try (Stream<Path> files = Files.walk(home)) {
            return files.filter(file -> file.endsWith("dynamics.npz"))
                    .findFirst()
                    .orElseThrow(() -> new NoSuchFileException("dynamics.npz"));
        }
    }

    /** The numbers of one of NumPy's arrays, which the pinned version holds as little-endian doubles, row by row. */
    private static InputStream array(ZipFile tables, String name) throws IOException {
        InputStream in = tables.getInputStream(Objects.requireNonNull(tables.getEntry(name + ".npy")));
        int length = ByteBuffer.wrap(in.readNBytes(10))
                .order(ByteOrder.LITTLE_ENDIAN)
                .getShort(8);
        if (!new String(in.readNBytes(length), StandardCharsets.US_ASCII).contains("'<f8', 'fortran_order': False")) {
            throw new IOException("its array " + name + " has another layout");
        }
        return in;
    }

    private static double[] numbers(InputStream in, int count) throws IOException {
        double[] numbers = new double[count];
        ByteBuffer.wrap(in.readNBytes(Double.BYTES * count))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asDoubleBuffer()
                .get(numbers);
        return numbers;
    }

    @Override
    public String toString() {
        return environment.toString();
    }
}
