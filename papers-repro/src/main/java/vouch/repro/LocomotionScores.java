package vouch.repro;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import vouch.api.Figure;
import vouch.api.Learning;
import vouch.api.Vouch;
import vouch.bounds.Sample;
import vouch.core.Parallel;
import vouch.core.Range;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.log.Log;
import vouch.neural.Neural;
import vouch.neural.NeuralLearner;
import vouch.neural.ReplayLearner;
import vouch.repro.models.ReplayRun;
import vouch.repro.models.ReplayTask;
import vouch.repro.models.Trial;

/**
 * Trains the deep learners at their defaults on regenerated replay logs, and keeps their learning curves and scores.
 * A training that the curves already hold is skipped, and one that was stopped goes on from its checkpoint.
 */
final class LocomotionScores {

    static final String NAME = "scores";

    private static final String LOG = "replay";
    private static final int SEEDS = 3;
    private static final String RETURN = ReplayRun.SCORE;
    private static final Set<String> KEPT = Set.of(RETURN, "value", "entropy", "imagined reward", "imagined penalty");

    /**
     * One row of the table.
     *
     * @param published the normalised score on D4RL's medium-replay log; NaN if none is at hand
     */
    record Entry(ReplayTask task, NeuralLearner<?> learner, double published) {
        /** Whether a word is empty, or names its task, its learner, or both as TASK/LEARNER. */
        boolean isNamedBy(String word) {
            return List.of("", task.name(), learner.name(), task.name() + "/" + learner.name())
                    .contains(word);
        }
    }

    private record Point(String task, String learner, int seed, String curve, int update, double value) {
        boolean isOf(String otherTask, String otherLearner, int otherSeed) {
            return task.equals(otherTask) && learner.equals(otherLearner) && seed == otherSeed;
        }
    }

    private final List<Entry> entries;
    private final Path results;
    private final Path checkpoints;

    LocomotionScores(List<Entry> entries, Path results, Path checkpoints) {
        this.entries = entries;
        this.results = results;
        this.checkpoints = checkpoints;
    }

    /**
     * The published scores are those of Yu and others (2020) for bc, sac, mbpo and mopo, and otherwise for D4RL's
     * second version.
     */
    static List<Entry> usual() {
        ReplayTask cheetah = ReplayTask.HALF_CHEETAH;
        ReplayTask hopper = ReplayTask.HOPPER;
        return List.of(
                new Entry(cheetah, Neural.bc().updates(20_000), 38.4),
                new Entry(cheetah, Neural.mopo().updates(75_000), 53.1),
                new Entry(cheetah, Neural.mbpo().updates(50_000), 47.3),
                new Entry(cheetah, Neural.sac().updates(50_000), -2.4),
                new Entry(cheetah, Neural.td3Bc().updates(50_000), 44.6),
                new Entry(cheetah, Neural.iql().updates(50_000), 44.2),
                new Entry(cheetah, Neural.combo().updates(40_000), 55.1),
                new Entry(cheetah, Neural.mobile().updates(30_000), 71.7),
                new Entry(hopper, Neural.bc().updates(20_000), 11.8),
                new Entry(hopper, Neural.td3Bc().updates(50_000), 60.9),
                new Entry(hopper, Neural.iql().updates(50_000), 94.7));
    }

    /** Runs what is missing of the entries that a word names, and gives the table. */
    Table run(String only, int threads) throws IOException {
        List<Entry> chosen =
                entries.stream().filter(entry -> entry.isNamedBy(only)).toList();
        if (chosen.isEmpty()) {
            throw new VouchException("The scores have no task or learner " + Text.quote(only) + ". Use one of: "
                    + Text.list(entries.stream()
                            .flatMap(entry -> Stream.of(entry.learner.name(), entry.task.name()))
                            .distinct()
                            .toList())
                    + ".");
        }
        Files.createDirectories(results);
        Files.createDirectories(checkpoints);
        Parallel.map(
                "Training", chosen.size() * SEEDS, threads, unit -> train(chosen.get(unit / SEEDS), unit % SEEDS + 1));
        return table(read());
    }

    /** The learning curves so far by task, each the mean of its seeds. */
    Map<String, Figure> curves() {
        Table all = Table.read().csv(results.resolve("curves.csv").toFile());
        Table returns = all.where(all.stringColumn("curve").isEqualTo(RETURN));
        return returns.stringColumn("task").asSet().stream()
                .collect(Collectors.toMap(
                        task -> task,
                        task -> Figure.of("Learning from the " + task + " replay log", "updates", "return")
                                .curves(
                                        returns.where(
                                                returns.stringColumn("task").isEqualTo(task)),
                                        "learner",
                                        "update",
                                        "value")));
    }

    /** The learners in a model share one default ensemble for each task and seed, which takes as long as they do. */
    private static NeuralLearner<?> sharingItsModel(Entry entry, ReplayRun run) {
        return entry.learner instanceof ReplayLearner<?> inModel
                        && inModel.settings().containsKey("model")
                ? inModel.model(run.fit("ensemble", Neural.gaussianEnsemble()))
                : entry.learner;
    }

    private boolean train(Entry entry, int seed) {
        String task = entry.task.name();
        String name = entry.learner.name();
        if (read().stream().anyMatch(point -> point.isOf(task, name, seed) && point.update == updates(entry))) {
            return false;
        }
        ReplayRun run =
                new ReplayRun(entry.task, entry.task.log().get(), seed, file -> Optional.of(checkpoints.resolve(file)));
        describe(task, run.log());
        Learning learning = run.learn(name, sharingItsModel(entry, run));
        List<Integer> tested = learning.curve(RETURN).updates();
        replace(
                point -> point.isOf(task, name, seed),
                learning.curves().stream()
                        .filter(curve -> KEPT.contains(curve.name()))
                        .flatMap(curve -> IntStream.range(0, curve.values().size())
                                .filter(i -> tested.contains(curve.updates().get(i)))
                                .mapToObj(i -> new Point(
                                        task,
                                        name,
                                        seed,
                                        curve.name(),
                                        curve.updates().get(i),
                                        curve.values().get(i)))));
        return true;
    }

    /** Enters a task's log in the table of logs, in place of any earlier one. */
    private synchronized void describe(String task, Log log) {
        Path file = results.resolve("logs.csv");
        DoubleSummaryStatistics returns = Trial.returns(log);
        Table logs = Table.create(
                StringColumn.create("task", task), StringColumn.create("log", LOG),
                IntColumn.create("episodes", new int[] {log.episodes()}),
                        IntColumn.create("steps", new int[] {log.steps()}),
                IntColumn.create("mean", new int[] {(int) Math.rint(returns.getAverage())}),
                        IntColumn.create("best", new int[] {(int) Math.rint(returns.getMax())}));
        if (Files.exists(file)) {
            Table earlier = Table.read().csv(file.toFile());
            logs.append(earlier.where(earlier.stringColumn("task").isNotEqualTo(task)));
        }
        Vouch.export(logs.sortOn("task"), file);
    }

    private synchronized List<Point> read() {
        Path file = results.resolve("curves.csv");
        return !Files.exists(file)
                ? List.of()
                : Table.read().csv(file.toFile()).stream()
                        .map(row -> new Point(
                                row.getString("task"),
                                row.getString("learner"),
                                row.getInt("seed"),
                                row.getString("curve"),
                                row.getInt("update"),
                                row.getNumber("value")))
                        .toList();
    }

    private synchronized void replace(Predicate<Point> old, Stream<Point> more) {
        List<Point> all = Stream.concat(read().stream().filter(old.negate()), more)
                .sorted(Comparator.comparing(Point::task)
                        .thenComparing(Point::learner)
                        .thenComparing(Point::seed))
                .toList();
        Vouch.export(
                Table.create(
                        StringColumn.create("task", all.stream().map(Point::task)),
                        StringColumn.create("log", all.stream().map(point -> LOG)),
                        StringColumn.create("learner", all.stream().map(Point::learner)),
                        IntColumn.create("seed", all.stream().mapToInt(Point::seed)),
                        StringColumn.create("curve", all.stream().map(Point::curve)),
                        IntColumn.create("update", all.stream().mapToInt(Point::update)),
                        DoubleColumn.create("value", all.stream().mapToDouble(point -> rounded(point.value)))),
                results.resolve("curves.csv"));
        Vouch.export(table(all), results.resolve("scores.csv"));
    }

    private static double rounded(double value) {
        return Double.isFinite(value) ? Double.parseDouble(Text.number(value)) : Double.NaN;
    }

    /** The returns of each seed's last policy. No checkpoint is picked by its score. */
    private Table table(List<Point> points) {
        Map<Entry, Sample> finals = new LinkedHashMap<>();
        for (Entry entry : entries) {
            double[] returns = points.stream()
                    .filter(point -> point.task.equals(entry.task.name())
                            && point.learner.equals(entry.learner.name())
                            && point.curve.equals(RETURN)
                            && point.update == updates(entry))
                    .mapToDouble(point -> rounded(point.value))
                    .toArray();
            if (returns.length > 0) {
                finals.put(entry, Sample.of(returns));
            }
        }
        Supplier<Stream<Entry>> rows = () -> finals.keySet().stream();
        Supplier<Stream<Sample>> samples = () -> finals.values().stream();
        return Table.create(
                NAME,
                StringColumn.create("task", rows.get().map(entry -> entry.task.name())),
                StringColumn.create("log", rows.get().map(entry -> LOG)),
                StringColumn.create("learner", rows.get().map(entry -> entry.learner.name())),
                IntColumn.create("updates", rows.get().mapToInt(LocomotionScores::updates)),
                IntColumn.create("seeds", samples.get().mapToInt(Sample::size)),
                DoubleColumn.create("mean", samples.get().mapToDouble(sample -> rounded(sample.mean()))),
                DoubleColumn.create("se", samples.get().mapToDouble(sample -> rounded(sample.standardError()))),
                DoubleColumn.create("normalised", finals.entrySet().stream().mapToDouble(each -> {
                    Range reference = each.getKey().task.reference();
                    return Math.rint(1_000 * (each.getValue().mean() - reference.low()) / reference.width()) / 10;
                })),
                DoubleColumn.create("published", rows.get().mapToDouble(Entry::published)));
    }

    private static int updates(Entry entry) {
        return Integer.parseInt(entry.learner.settings().getOrDefault("updates", "0"));
    }
}
