package vouch.repro;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntToLongFunction;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.Parallel;
import vouch.core.Seeds;
import vouch.core.VouchException;
import vouch.log.Log;

/** One run of one paper. Its experiments draw their sizes, seeds and trials from here, and leave their findings. */
public final class Study {
    private final Scale scale;
    private final long runSeed;
    private final int threads;
    private final Map<String, Integer> settings;
    private final TrialCache cache;
    private final OwnLogs logs;
    private final @Nullable Path shared;
    private final Set<String> labels = new HashSet<>();
    private int revision;

    final Map<Integer, Ledger.Entry> claims = new TreeMap<>();
    final Map<String, String> figures = new LinkedHashMap<>();
    final Map<String, Consumer<Path>> products = new TreeMap<>();
    final Map<String, Long> chapterSeconds = new TreeMap<>();
    final Map<String, Defaults> defaults = new TreeMap<>();

    /** The values of a setting at two scales. It has several where experiments differ. */
    record Defaults(SortedSet<Integer> standard, SortedSet<Integer> paper) {}

    Study(Variation run, TrialCache cache) {
        this.logs = run.logs;
        this.scale = run.scale;
        this.revision = run.paper.revision();
        this.runSeed = run.seed;
        this.threads = run.threads;
        this.settings = run.settings;
        this.cache = cache;
        this.shared = run.cache != null && scale == Scale.STANDARD && settings.isEmpty() && logs.folder() == null
                ? run.cache.resolveSibling("checkpoints")
                : null;
    }

    void run(Chapter chapter) {
        long start = System.nanoTime();
        revision = chapter.revision();
        chapter.experiments().accept(this);
        chapterSeconds.put(chapter.topic(), Math.round((System.nanoTime() - start) / 1e9));
    }

    private long revisedSeed() {
        return revision == 0 ? runSeed : Seeds.derive(runSeed, "revision", revision);
    }

    /** A seed for what all the trials of an experiment share, such as a policy. */
    public long seed(String label) {
        return Seeds.derive(revisedSeed(), label, -1);
    }

    /** A setting: the user's value under that name, or else the one for this run's scale. */
    public synchronized int size(String name, int smoke, int standard, int paper) {
        Defaults known = defaults.computeIfAbsent(name, unused -> new Defaults(new TreeSet<>(), new TreeSet<>()));
        known.standard.add(standard);
        known.paper.add(paper);
        return settings.getOrDefault(
                name,
                switch (scale) {
                    case SMOKE -> smoke;
                    case STANDARD -> standard;
                    case PAPER -> paper;
                });
    }

    /** Whether this run only shows that the experiments work. */
    public boolean isSmoke() {
        return scale == Scale.SMOKE;
    }

    /** Whether it has the paper's own settings. */
    public boolean isPaperScale() {
        return scale == Scale.PAPER;
    }

    /**
     * Runs trials in parallel, each from its own seed, skipping those that an earlier run finished.
     *
     * @param label names the experiment and every setting of it that the code and the scale do not fix
     */
    public Trials trials(String label, int count, LongFunction<double[]> trial) {
        return trials(label, label, count, trial);
    }

    /** The same with seeds that other experiments can share by name, so that they meet the same data. */
    public Trials trials(String label, String seeds, int count, LongFunction<double[]> trial) {
        return seeded(label, count, index -> Seeds.derive(revisedSeed(), seeds, index), trial);
    }

    /**
     * The same with the seeds of the scores, 1, 2 and so on, so that they meet its trainings. Run seed 2 takes the
     * next.
     */
    public Trials numberedTrials(String label, int count, LongFunction<double[]> trial) {
        return seeded(label, count, index -> (runSeed - 1) * count + index + 1, trial);
    }

    private Trials seeded(String label, int count, IntToLongFunction seeds, LongFunction<double[]> trial) {
        if (!labels.add(label)) {
            throw new IllegalStateException(
                    "Two experiments are labelled " + label + ", and would share saved trials.");
        }
        long seed = revisedSeed();
        try (TrialCache.Journal journal = cache.open(scale + " " + seed + " " + label)) {
            return new Trials(Parallel.map(
                    label,
                    count,
                    threads,
                    index -> journal.obtain(index, () -> finished(trial, seeds.applyAsLong(index)))));
        }
    }

    private double[] finished(LongFunction<double[]> trial, long own) {
        double[] result = trial.apply(own);
        cache.dropCheckpoints(own);
        return result;
    }

    /**
     * At the paper's scale, where one training of the trial with this seed keeps its progress until that trial is done.
     */
    public Optional<Path> checkpoint(long trial, String label) {
        return scale == Scale.PAPER ? cache.checkpoint(trial, label) : Optional.empty();
    }

    /**
     * The same for a training that other papers and the scores also use. A run with the usual settings keeps it for
     * them.
     */
    public Optional<Path> sharedCheckpoint(long trial, String name) {
        if (shared == null) {
            return checkpoint(trial, name);
        }
        try {
            return Optional.of(Files.createDirectories(shared).resolve(name));
        } catch (IOException e) {
            throw new VouchException(
                    "The folder " + shared + " cannot be made (" + e + "). Make its parent writable.", e);
        }
    }

    /** The user's own log of a name such as "hopper-medium", if the run was given one. */
    public Optional<Log> ownLog(String name) {
        return logs.find(name);
    }

    /** The same for trials that share something costly, which is made only if one of them has yet to run. */
    public <T> Trials trials(String label, int count, Supplier<T> shared, BiFunction<T, Long, double[]> trial) {
        long seed = revisedSeed();
        try (TrialCache.Journal journal = cache.open(scale + " " + seed + " " + label)) {
            if (!IntStream.range(0, count).allMatch(journal.done()::containsKey)) {
                T made = shared.get();
                return trials(label, count, own -> trial.apply(made, own));
            }
        }
        return trials(label, count, own -> trial.apply(shared.get(), own));
    }

    /** Does work on the run's threads. Nothing is saved. */
    public <A, T> List<T> each(String label, List<A> parts, Function<A, T> work) {
        return Parallel.map(label, parts.size(), threads, index -> work.apply(parts.get(index)));
    }

    /** Adds a row to a figure's data. The first call names the columns, separated by commas. */
    public void plot(String figure, String columns, Object... row) {
        String line = Stream.of(row)
                .map(cell -> cell instanceof Double number
                        ? String.format(Locale.ROOT, "%.7g", number)
                        : quoted(cell.toString()))
                .collect(Collectors.joining(",", "", "\n"));
        figures.put(figure, figures.getOrDefault(figure, columns + "\n") + line);
    }

    private static String quoted(String cell) {
        return cell.matches("[^,\"\r\n]*") ? cell : '"' + cell.replace("\"", "\"\"") + '"';
    }

    /** Records a claim whose criterion has no measure of error. If that is not met, the claim is inconclusive. */
    public void judge(Claim claim, String measured, boolean met) {
        judge(claim, measured, met, null);
    }

    /** The same, with the diagnosis that is published if the criterion is not met. */
    public void judge(Claim claim, String measured, boolean met, @Nullable String diagnosis) {
        judge(claim, measured, Finding.met(met), diagnosis);
    }

    /** Records a claim with what its trials found. The diagnosis is published unless the claim is reproduced. */
    public void judge(Claim claim, String measured, Finding finding, @Nullable String diagnosis) {
        Verdict verdict = finding.on(claim.basis());
        String reason = verdict == Verdict.INCONCLUSIVE ? finding.reason : "The intervals exclude the reported effect.";
        enter(
                claim,
                measured,
                verdict,
                verdict == Verdict.REPRODUCED ? null : diagnosis == null ? reason : reason + " " + diagnosis);
    }

    /**
     * Leaves a file, such as a trained model. The run that is committed writes it to this path in the checkout, and any
     * other beside its results.
     */
    public void keep(String path, Consumer<Path> writer) {
        products.put(path, writer);
    }

    /** Records a claim that cannot be tested here, and why. */
    public void cite(Claim claim, String reason) {
        enter(claim, "Nothing", Verdict.OUT_OF_REACH, reason);
    }

    private void enter(Claim claim, String measured, Verdict verdict, @Nullable String diagnosis) {
        if (claim.revised() != null && revision == 0) {
            throw new IllegalStateException("Claim " + claim.id()
                    + " was revised, so it needs fresh seeds. Raise the revision of its paper or chapter.");
        }
        claims.put(
                claim.id(),
                new Ledger.Entry(
                        claim.id(),
                        claim.source(),
                        claim.statement(),
                        claim.reported(),
                        claim.criterion(),
                        measured,
                        isSmoke() ? null : verdict,
                        claim.basis(),
                        null,
                        claim.revised(),
                        claim.deviations(),
                        isSmoke() ? null : diagnosis));
    }
}
