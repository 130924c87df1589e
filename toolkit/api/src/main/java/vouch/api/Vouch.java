package vouch.api;

import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.knowm.xchart.internal.chartpart.Chart;
import tech.tablesaw.api.Table;
import vouch.api.internal.display.Pictures;
import vouch.api.internal.display.PrintedTable;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Version;
import vouch.core.internal.store.Archive;
import vouch.core.internal.store.AtomicFile;
import vouch.core.internal.store.Stored;
import vouch.core.internal.store.TableWriter;
import vouch.learning.Learners;
import vouch.log.FileFormat;
import vouch.log.LargeLog;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.log.internal.read.SqlSource;
import vouch.method.Lesson;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.method.internal.ModelFormat;
import vouch.policy.Policy;
import vouch.simulation.Environment;

/**
 * Where every question starts. Builders are immutable, and running one twice gives the same answer.
 *
 * <pre>{@code
 * Log log = Vouch.read("clicks.csv").action("item").reward("click").propensity("p").load();
 * Vouch.evaluate(log).policy(candidate).with(wis(), doublyRobust(forest())).run();
 * Vouch.certify(log).policy(candidate).against(loggingPolicy()).rewardsIn(0, 1).run();
 * Vouch.select(log).among(candidates).by(twoStage(wis(), fqe())).thenCertify().run();
 * }</pre>
 */
public final class Vouch {
    static {
        Notebook.connect();
    }

    private Vouch() {}

    /**
     * Reads a file of any {@link FileFormat}, a folder of them, or a saved log. The name "-" stands for standard input.
     */
    public static LogReader read(String file) {
        if (file.equals("-")) {
            return LogReader.of("standard input", System.in);
        }
        return read(path(file));
    }

    /** Reads several files or folders as one table, in this order. */
    public static LogReader read(String first, String... more) {
        if (more.length == 0) {
            return read(first);
        }
        List<String> files = Stream.concat(Stream.of(first), Stream.of(more)).toList();
        if (files.contains("-")) {
            throw new VouchException("Standard input is read alone. Save it as a file to read it with others.");
        }
        return LogReader.of(files.stream().map(Vouch::path).toList());
    }

    private static Path path(String file) {
        if (SqlSource.isAddress(file)) {
            throw new VouchException(
                    "A database is read alone, by a query. Use Vouch.query(address, query), or add --query "
                            + "\"SELECT ...\".");
        }
        try {
            return Path.of(file);
        } catch (InvalidPathException e) {
            throw new VouchException(
                    Text.quote(file) + " is not a file name (" + e.getReason() + "). Check the path.", e);
        }
    }

    /** Reads a file of any {@link FileFormat}, a folder of them, or a saved log. */
    public static LogReader read(Path file) {
        return LogReader.of(file);
    }

    /** Reads the rows of a query from a database. See {@link LogReader#ofQuery}. */
    public static LogReader query(String address, String query) {
        return LogReader.ofQuery(address, query);
    }

    /** Reads a Tablesaw table. */
    public static LogReader read(Table table) {
        return LogReader.of(table);
    }

    /** Reads arrays, each under its column's name. See {@link LogReader#of(Map)}. */
    public static LogReader read(Map<String, ?> arrays) {
        return LogReader.of(arrays);
    }

    /** A log's {@link Log#summary() summary} as a result, which has JSON and a report. */
    public static Result summarise(Log log) {
        return new SummaryReport(log.summary());
    }

    /**
     * Writes a table in the format that the name ends in: .csv, .tsv, either with .gz, .parquet, or for a paper .tex or
     * .md, as {@link #toLatex} and {@link #toMarkdown} give them.
     */
    public static void export(Table table, Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        if (name.endsWith(".tex") || name.endsWith(".md")) {
            String text = name.endsWith(".tex") ? toLatex(table) : toMarkdown(table);
            AtomicFile.save(file, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
        } else {
            TableWriter.write(table, file);
        }
    }

    /**
     * A table as a LaTeX {@code tabular} with the rules of booktabs. A column "x" takes in "x error" as x ± error, or
     * "x lower" and "x upper" as an interval, and is rounded to two digits of that uncertainty. "value" also takes
     * "lower" and "upper".
     */
    public static String toLatex(Table table) {
        return new PrintedTable(table).latex();
    }

    /** The same in Markdown. */
    public static String toMarkdown(Table table) {
        return new PrintedTable(table).markdown();
    }

    /** Writes any chart in the format that the name ends in: .png, .pdf or .svg. */
    public static void savePlot(Chart<?, ?> chart, Path file) {
        Pictures.save(Pictures.of(chart), file);
    }

    /**
     * Writes a built-in or learned policy in Vouch's own format, or as an ONNX model if the name ends in .onnx. One
     * written as Java code cannot be saved.
     */
    public static void save(Policy policy, Path file) {
        save(policy, Optional.empty(), file);
    }

    /** The same for a policy that does not know the names of its features and actions, which ONNX takes from a log. */
    public static void save(Policy policy, Log log, Path file) {
        save(policy, Optional.of(log), file);
    }

    private static void save(Policy policy, Optional<Log> log, Path file) {
        if (ModelFormat.isOnnx(file.toString())) {
            ModelFormat.onnx().export(policy, log.orElse(null), file);
        } else {
            Archive.write(file, "policy", () -> Stored.describe(policy));
        }
    }

    /** Reads what {@link #save} wrote, or an ONNX model from another program, whose inputs are found by name. */
    public static Policy loadPolicy(Path file) {
        return ModelFormat.isOnnx(file.toString())
                ? ModelFormat.onnx().policy(file)
                : Archive.read(file.toString(), file, "policy", stored -> stored.restore(Policy.class));
    }

    /** Reads an ONNX model of a bandit's rewards, for {@code dr(model)}. It must have been fitted on other rows. */
    public static ValueModel loadRewardModel(Path file) {
        return ModelFormat.onnx().rewardModel(file);
    }

    /** Reads what {@link Result#save} wrote. */
    public static SavedResult loadResult(Path file) {
        return Archive.read(file.toString(), file, "result", SavedResult::restore);
    }

    /** Asks how good a policy is. */
    public static Evaluate evaluate(Log log) {
        return new Evaluate(log);
    }

    /** Asks the same of a log that need not fit in memory. A method that needs the whole log says so. */
    public static Evaluate evaluate(LargeLog log) {
        return new Evaluate(log.outline());
    }

    /** Asks how good a policy is, where episodes can be run to find out. */
    public static Measure measure(Environment environment) {
        return new Measure(environment, null, Learners.monteCarlo(), Settings.defaults());
    }

    /** Asks how well a model of the dynamics predicts a log's real episodes. */
    public static Examine examine(Log log) {
        return new Examine(log.real().requireFeatures("A model of the dynamics").unweighted());
    }

    /** Asks how a policy's value has changed over time. The log needs times or interval labels. */
    public static Track track(Log log) {
        return new Track(log);
    }

    /** Asks whether a policy is safe to deploy. */
    public static Certify certify(Log log) {
        return new Certify(log);
    }

    /** Asks the same of a log that need not fit in memory. */
    public static Certify certify(LargeLog log) {
        return new Certify(log.outline());
    }

    /** Asks by how much one policy is better than another, and for whom. */
    public static Compare compare(Log log) {
        return new Compare(log);
    }

    /** Asks for the overall gain alone, on a log that need not fit in memory. */
    public static Compare compare(LargeLog log) {
        return new Compare(log.outline());
    }

    /** Asks which candidate is best. */
    public static Select select(Log log) {
        return new Select(log);
    }

    /** Asks for each row's action under a policy, with its propensity. */
    public static Scoring score(LogReader rows) {
        return new Scoring(rows, null, 0, 1);
    }

    /** Asks for a policy that is better than the present one, and shown to be. */
    public static Improve improve(Log log) {
        return new Improve(log);
    }

    /** Asks for a new policy, learned from a log. */
    public static Learn learn(Log log) {
        return new Learn(Lesson.of(log), null, log);
    }

    /** Asks for a new policy, learned by acting in an environment. */
    public static Learn learn(Environment environment) {
        return new Learn(Lesson.of(environment), null, null);
    }

    /** Asks which estimator is most accurate in an environment. */
    public static Experiment experiment(Environment environment) {
        return new Experiment(environment);
    }

    /** Starts an experiment over any factors, for estimators, bounds, selectors or learners. */
    public static Factorial experiment() {
        return new Factorial();
    }

    /** Asks how often bounds err, on cases whose truth is known. */
    public static Audit audit() {
        return new Audit();
    }

    /** The version of Vouch. */
    public static String version() {
        return Version.current();
    }
}
