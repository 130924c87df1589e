package vouch.log;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tech.tablesaw.api.Table;
import vouch.core.Range;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.core.internal.Internal;
import vouch.core.internal.Variables;
import vouch.log.internal.assemble.Design;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.assemble.ReadOptions.Many;
import vouch.log.internal.assemble.UndecidedRows;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.read.Collector;
import vouch.log.internal.read.DelimitedSource;
import vouch.log.internal.read.FileSource;
import vouch.log.internal.read.Input;
import vouch.log.internal.read.MemorySource;
import vouch.log.internal.read.RemoteRows;
import vouch.log.internal.read.RemoteSource;
import vouch.log.internal.read.SourceParts;
import vouch.log.internal.read.SqlSource;
import vouch.log.internal.stream.Streaming;
import vouch.log.internal.table.Role;

/**
 * Turns a table with one row a decision into a {@link Log}. Columns with the usual names, in any letter case, are
 * found by themselves; the methods here name the others. A reader is immutable: each method returns a new one.
 */
public final class LogReader {
    /** Where the rows come from. */
    @Internal
    public interface Source {
        /** Pours them into whatever is made of them. */
        <T> T read(ReadOptions options, Collector.Use<T> use) throws IOException;

        default Log load(ReadOptions options) throws IOException {
            return read(options, Collector::read);
        }

        default LargeLog stream(ReadOptions options) throws IOException {
            return read(options, Streaming::read);
        }
    }

    private final Source source;
    private final ReadOptions options;

    private LogReader(Source source, ReadOptions options) {
        this.source = source;
        this.options = options;
    }

    /**
     * Reads a file of any {@link FileFormat}, which is told from its content, a folder of such files, or a saved log.
     */
    public static LogReader of(Path file) {
        return of(file.toString(), file);
    }

    /** The same, with another name for the file in errors and results. */
    public static LogReader of(String name, Path file) {
        return Files.isDirectory(file)
                ? new LogReader(new FileSource(name, () -> SourceParts.of(List.of(file))), ReadOptions.NONE)
                : from(Input.of(name, file));
    }

    /** Reads several files or folders as one table, in this order. */
    public static LogReader of(List<Path> files) {
        List<Path> all = List.copyOf(files);
        Check.atLeast(1, all.size(), "The number of files");
        return all.size() == 1
                ? of(all.get(0))
                : new LogReader(
                        new FileSource(all.get(0) + " and " + (all.size() - 1) + " more", () -> SourceParts.of(all)),
                        ReadOptions.NONE);
    }

    /**
     * Reads a stream, such as standard input, to its end when it is first loaded. A temporary file keeps the content.
     */
    public static LogReader of(String name, InputStream content) {
        return from(Input.of(name, content));
    }

    /**
     * Reads the rows of one SELECT by JDBC, over a read-only connection. A password comes from the environment variable
     * VOUCH_DB_PASSWORD, and is refused in the address.
     */
    public static LogReader ofQuery(String address, String query) {
        return new LogReader(new SqlSource(address, query, Variables.current()), ReadOptions.NONE);
    }

    /** Reads rows that lie on other machines. */
    @Internal
    public static LogReader of(RemoteRows rows) {
        return new LogReader(new RemoteSource(rows), ReadOptions.NONE);
    }

    private static LogReader from(Input input) {
        return new LogReader(FileSource.of(input), ReadOptions.NONE);
    }

    /** Reads a file's content that is in memory already. Errors refer to it by this name. */
    public static LogReader of(String name, byte[] content) {
        return from(Input.of(name, content.clone()));
    }

    /** Reads a Tablesaw table as it is now. */
    public static LogReader of(Table table) {
        return new LogReader(MemorySource.of(table), ReadOptions.NONE);
    }

    /**
     * Reads arrays as they are now, each under its column's name: {@code double[]}, {@code int[]}, {@code long[]},
     * {@code boolean[]} or {@code String[]}. A {@code double[][]} with one row a decision gives the columns {@code
     * name_0}, {@code name_1} and so on. Features are ordered by name.
     */
    public static LogReader of(Map<String, ?> arrays) {
        return new LogReader(MemorySource.of(arrays), ReadOptions.NONE);
    }

    /** Names the column of discrete actions, which may be numbers or words. */
    public LogReader action(String column) {
        return with(options.with(Role.ACTION, column));
    }

    /** Names the columns of a continuous action, one for each dimension. Propensities are then densities. */
    public LogReader continuousAction(String... columns) {
        Check.atLeast(1, columns.length, "The number of action columns");
        return with(options.with(Many.CONTINUOUS_ACTION, columns));
    }

    /** Declares that the actions are 0 to {@code count - 1}, whether or not the log holds them all. */
    public LogReader actions(int count) {
        return with(options.with(ActionSpace.discrete(count)));
    }

    /** Declares the actions and their order, whether or not the log holds them all. */
    public LogReader actions(String... labels) {
        String[] read =
                Stream.of(labels).map(label -> Cells.label(Cells.name(label))).toArray(String[]::new);
        return with(options.with(ActionSpace.labelled(read)));
    }

    /** Declares the range of a continuous action, in every dimension. */
    public LogReader actionsIn(double low, double high) {
        Range range = new Range(low, high);
        return with(options.with(dialect -> dialect.actionRange = range));
    }

    /**
     * Adds a catalogue's actions to those that the log shows, unless columns such as {@code target_<action>} list them
     * all.
     */
    public LogReader actions(Items items) {
        return with(options.with(dialect -> dialect.catalogue = items.actions()));
    }

    /** Names the column of rewards. A reward follows the action on its own row. */
    public LogReader reward(String column) {
        return with(options.with(Role.REWARD, column));
    }

    /**
     * Names a column of costs in place of rewards. Less is then better, and ranges, baselines and results are costs.
     */
    public LogReader cost(String column) {
        return with(options.with(Role.COST, column));
    }

    /**
     * Names the column that says which customer, patient or other unit an episode belongs to. Episodes that share one
     * are not independent, so intervals and splits go by unit. The empty name says that there is none.
     */
    public LogReader unit(String column) {
        return with(options.with(Role.UNIT, column));
    }

    /** Names the column of sampling weights: an episode was kept with a probability of one over its weight. */
    public LogReader weight(String column) {
        return with(options.with(Role.WEIGHT, column));
    }

    /** Names the column that says for how many independent decisions a row stands, each with this very reward. */
    public LogReader count(String column) {
        return with(options.with(Role.COUNT, column));
    }

    /** Gives the design of an experiment: the probability of each action, by its label, on every row. */
    public LogReader logging(Map<String, Double> probabilities) {
        return with(options.with(Design.of(probabilities)));
    }

    /** Gives the design of an experiment in which the legal actions were equally likely. */
    public LogReader loggingUniform() {
        return with(options.with(Design.UNIFORM));
    }

    /** Names further outcomes, which {@link Log#withReward} can switch to. Without a reward, the first serves. */
    public LogReader outcomes(String... columns) {
        return with(options.with(Many.OUTCOMES, columns));
    }

    /** Names the column that says how likely the logging policy was to take the action that it took. */
    public LogReader propensity(String column) {
        return with(options.with(Role.PROPENSITY, column));
    }

    /** Names the column of episode ids. */
    public LogReader episode(String column) {
        return with(options.with(Role.EPISODE, column));
    }

    /** Names the column that numbers the steps of each episode consecutively. */
    public LogReader step(String column) {
        return with(options.with(Role.STEP, column));
    }

    /**
     * Names the column that says which ranked list a row belongs to. A slate is an episode with a row for each
     * position, whose propensity is that of its item given the items above it.
     */
    public LogReader slate(String column) {
        return with(options.with(Role.SLATE, column));
    }

    /** Names the column that numbers the positions of each slate, from 0 or from 1. */
    public LogReader position(String column) {
        return with(options.with(Role.POSITION, column));
    }

    /** Names the column that marks the decision after which an episode ended for good. */
    public LogReader terminated(String column) {
        return with(options.with(Role.TERMINATED, column));
    }

    /** Names the column that marks the decision after which an episode was cut off. */
    public LogReader truncated(String column) {
        return with(options.with(Role.TRUNCATED, column));
    }

    /** Names the column of discrete states, which may be whole numbers or words. */
    public LogReader state(String column) {
        return with(options.with(Role.STATE, column));
    }

    /** Names the column that says which logging policy produced each episode. */
    public LogReader logger(String column) {
        return with(options.with(Role.LOGGER, column));
    }

    /** Names the column that says in which period each episode took place. */
    public LogReader interval(String column) {
        return with(options.with(Role.INTERVAL, column));
    }

    /**
     * Names the column of dates or numbers that says when each decision was made. Without steps, it orders each
     * episode.
     */
    public LogReader time(String column) {
        return with(options.with(Role.TIME, column));
    }

    /** Names the column that says which task each episode belongs to. */
    public LogReader task(String column) {
        return with(options.with(Role.TASK, column));
    }

    /**
     * Lists the features: the columns that models and learners see. They must have been known before the action.
     * Otherwise only state, obs, observation, context and their lists, such as obs_0, are features. An empty list says
     * that there are none.
     */
    public LogReader features(String... columns) {
        return with(options.withAllFeatures(false).with(Many.FEATURES, columns));
    }

    /** Declares that every column without a role came before the action, and is a feature. Ids and dates are not. */
    public LogReader allFeatures() {
        return with(options.withAllFeatures(true));
    }

    /** Reads these columns as categories, even if they hold numbers. */
    public LogReader categories(String... columns) {
        return with(options.with(Many.CATEGORIES, columns));
    }

    /** Names the prefixes of columns {@code prefix_<action>} that hold candidates' probabilities, not features. */
    public LogReader candidates(String... prefixes) {
        return with(options.with(Many.CANDIDATES, prefixes));
    }

    /** Keeps these columns for {@link Log#column}, but out of the features. */
    public LogReader carry(String... columns) {
        return with(options.with(Many.CARRIED, columns));
    }

    /** Leaves these columns unread. */
    public LogReader ignore(String... columns) {
        return with(options.with(Many.IGNORED, columns));
    }

    /**
     * Names the column of a role given as text: action, reward, cost, propensity, episode, step, terminated, truncated,
     * state, target_probability, unit, weight, count, logger, interval, task, time, slate or position. The empty name
     * says that no column has the role. For target, q, allowed and logging, the name is a prefix.
     */
    public LogReader column(String role, String name) {
        String key = Cells.key(role);
        List<String> known = new ArrayList<>();
        for (Role single : Role.values()) {
            if (single.key().equals(key)) {
                return with(options.with(single, name));
            }
            known.add(single.key());
        }
        for (Many prefix : Many.prefixes()) {
            if (prefix.name().equalsIgnoreCase(key)) {
                return with(options.with(prefix, name));
            }
            known.add(Cells.key(prefix.name()));
        }
        throw new VouchException("A column cannot have the role " + Text.quote(role) + ". Use one of: "
                + String.join(", ", known) + ".");
    }

    /** Sets the format, in place of the one that the content suggests. */
    public LogReader format(FileFormat format) {
        return with(options.with(dialect -> dialect.format = format));
    }

    /** Sets the encoding of a text file, such as "windows-1250". */
    public LogReader encoding(String name) {
        try {
            Charset charset = Charset.forName(name);
            return with(options.with(dialect -> dialect.charset = charset));
        } catch (IllegalArgumentException e) {
            throw new VouchException(
                    "There is no encoding " + Text.quote(name)
                            + ". Use a name such as UTF-8, UTF-16LE or windows-1252.",
                    e);
        }
    }

    /** Sets the character between the fields of a text file. */
    public LogReader separator(char separator) {
        if (!DelimitedSource.canSeparate(separator)) {
            throw new VouchException(
                    "A quote or a line break cannot separate fields. Use a comma, a semicolon or a tab, for example.");
        }
        return with(options.with(dialect -> dialect.separator = separator));
    }

    /** Sets the decimal mark, a point or a comma. The other one then groups thousands. */
    public LogReader decimalMark(char mark) {
        if (mark != '.' && mark != ',') {
            throw new VouchException(
                    "The decimal mark is " + Text.quote(String.valueOf(mark)) + ", but it must be a point or a comma.");
        }
        return with(options.with(dialect -> dialect.decimalComma = mark == ','));
    }

    /** Says whether a date such as 01/02/2024 starts with the day or with the month. */
    public LogReader dayFirst(boolean dayFirst) {
        return with(options.with(dialect -> dialect.dayFirst = dayFirst));
    }

    /** Sets the line, or the row of a sheet, that names the columns, counting from 1. All above it is skipped. */
    public LogReader headerRow(int row) {
        return with(options.with(dialect -> dialect.headerRow = Check.atLeast(1, row, "The header's row")));
    }

    /** Names the columns of a file that has no header. With {@link #headerRow}, they replace that row's names. */
    public LogReader header(String... names) {
        Check.atLeast(1, names.length, "The number of names in the header");
        return with(options.with(dialect -> dialect.header = List.of(names)));
    }

    /** Names the sheet of a workbook. By default it is the one that has the action's column. */
    public LogReader sheet(String name) {
        return with(options.with(dialect -> dialect.sheet = name));
    }

    /** Lists further marks for a missing value in any column, such as "?" or "-999". */
    public LogReader missing(String... marks) {
        return with(options.with(dialect ->
                dialect.missing = Stream.of(marks).map(Cells::trim).collect(Collectors.toUnmodifiableSet())));
    }

    /** Sets how many threads parse a file, one a core by default. It changes no result. */
    public LogReader threads(int count) {
        return with(options.with(dialect -> dialect.threads = Check.atLeast(1, count, "The number of threads")));
    }

    /**
     * Sets about how many cells a part of a streamed log has, a million by default. It changes results only by
     * rounding.
     */
    public LogReader partSize(int cells) {
        return with(options.with(dialect -> dialect.cellsAtOnce = Check.atLeast(1, cells, "The size of a part")));
    }

    /**
     * Reads and checks the log. Its {@link Log#notes() notes} say what was inferred.
     *
     * @throws vouch.core.InvalidLogException at the first fault, with its file, row, column, cause and fix
     */
    public Log load() {
        return checked(() -> source.load(options));
    }

    /**
     * Reads and checks a log that need not fit in memory, by the same rules. A file passes through a temporary one,
     * which takes about 8 bytes a cell, and for a while up to three times that.
     *
     * @throws vouch.core.InvalidLogException at a fault, with its file, row, column, cause and fix
     */
    public LargeLog stream() {
        return checked(() -> source.stream(options));
    }

    /** Reads a table of labelled examples as a log in which each action is the true label, and every reward is 1. */
    public Log loadLabelled(String label) {
        return checked(() -> source.load(options.with(Role.ACTION, label).with(dialect -> dialect.labelled = true)));
    }

    /** Reads a table with one row an action. Its other columns, or those listed as features, are the attributes. */
    public Items loadItems() {
        return checked(() -> source.read(
                options, (name, completed, pass) -> Items.of(Collector.table(name, completed, pass), completed)));
    }

    /** Reads rows that have no action yet, for a policy that reads these features and gives these actions. */
    @Internal
    public UndecidedRows undecided(Optional<List<Feature>> features, Optional<ActionSpace> actions) {
        String[] names = features.orElse(List.of()).stream().map(Feature::name).toArray(String[]::new);
        ReadOptions verbatim = (names.length == 0 ? options : options.with(Many.FEATURES, names))
                .with(dialect -> dialect.verbatim = true);
        return checked(() -> source.read(
                verbatim,
                (name, completed, pass) ->
                        UndecidedRows.of(Collector.table(name, completed, pass), completed, features, actions)));
    }

    private static <T> T checked(FileSource.Step<T> step) {
        try {
            return step.run();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private LogReader with(ReadOptions changed) {
        return new LogReader(source, changed);
    }
}
