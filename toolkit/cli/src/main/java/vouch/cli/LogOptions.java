package vouch.cli;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import vouch.api.Vouch;
import vouch.core.InvalidLogException;
import vouch.core.Lazy;
import vouch.core.Range;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.log.Items;
import vouch.log.Log;
import vouch.log.LogReader;

/** The file, and how to read it. */
final class LogOptions {
    @Parameters(
            paramLabel = "FILE",
            arity = "1..*",
            description = "A table with one row a decision: CSV, JSON Lines, Parquet or xlsx. Or several, a "
                    + "folder of them, a log of RLlib or Vowpal Wabbit, a saved log, - for standard "
                    + "input, or a jdbc: address.")
    List<String> files = new ArrayList<>();

    @Option(
            names = "--column",
            paramLabel = "ROLE=NAME",
            description = "Name the column of a role, such as action=item. Repeatable.")
    List<String> columns = new ArrayList<>();

    @Option(
            names = "--actions",
            paramLabel = "N|A,B,...",
            description = "Declare the actions: 0 to N-1, or these labels.")
    @Nullable
    String actions;

    @Option(
            names = "--continuous",
            split = ",",
            paramLabel = "NAME",
            description = "The columns of a continuous action.")
    List<String> continuous = new ArrayList<>();

    @Option(
            names = "--features",
            split = ",",
            paramLabel = "NAME",
            description = "The columns known before the action, which models see. Or all, or none. Default: only "
                    + "state, obs, observation and context.")
    @Nullable
    List<String> features;

    @Option(
            names = "--logging",
            paramLabel = "uniform|LABEL=P,...",
            description = "The design of an experiment, in place of a column of propensities.")
    @Nullable
    String logging;

    @Option(names = "--ignore", split = ",", paramLabel = "NAME", description = "Columns to leave unread.")
    List<String> ignored = new ArrayList<>();

    @Option(
            names = "--categories",
            split = ",",
            paramLabel = "NAME",
            description = "Columns to keep as text, whatever they look like.")
    List<String> categories = new ArrayList<>();

    @Option(
            names = "--query",
            paramLabel = "SQL",
            description = "The SELECT to run, if FILE is a jdbc: address. The password comes from VOUCH_DB_PASSWORD.")
    @Nullable
    String query;

    @Option(
            names = "--action-costs",
            split = ",",
            paramLabel = "LABEL=COST",
            description = "What each action costs. It is taken off the reward.")
    Map<String, Double> actionCosts = new LinkedHashMap<>();

    @Option(names = "--action-range", paramLabel = "LO:HI", description = "The range of a continuous action.")
    @Nullable
    String actionRange;

    @Option(
            names = "--items",
            paramLabel = "FILE",
            description = "A table with a row for each action: its label under action, and its attributes.")
    @Nullable
    String itemFile;

    @Option(
            names = "--attributes",
            split = ",",
            paramLabel = "NAME",
            description = "The columns of --items to use. Default: all.")
    List<String> attributes = new ArrayList<>();

    private final Lazy<Optional<Items>> items =
            new Lazy<>(() -> Optional.ofNullable(itemFile).map(this::readItems));

    @Mixin
    FormOptions form = new FormOptions();

    /** Reads the log on which these policies are to be judged. */
    Log load(List<String> policies) {
        return charged(reader(policies).load());
    }

    /** The attributes of the actions, if a file of them was named. */
    Optional<Items> items() {
        return items.get();
    }

    /** Their labels stand under the same heading as in the log, or else under "action". */
    private Items readItems(String file) {
        LogReader reader =
                attributes.isEmpty() ? Vouch.read(file) : Vouch.read(file).features(array(attributes));
        Optional<String> heading = columns.stream()
                .filter(mapping -> mapping.regionMatches(true, 0, "action=", 0, "action=".length()))
                .map(mapping -> mapping.substring("action=".length()))
                .findFirst();
        try {
            return heading.map(reader::action).orElse(reader).loadItems();
        } catch (InvalidLogException e) {
            if (heading.isEmpty()
                    || e.row().isPresent()
                    || !e.column().filter(heading.get()::equalsIgnoreCase).isPresent()) {
                throw e;
            }
            return reader.loadItems();
        }
    }

    /** A log that was read, with the costs of its actions. */
    Log charged(Log log) {
        return actionCosts.isEmpty() ? log : log.netOf(actionCosts);
    }

    LogReader reader(List<String> policies) {
        return reader(policies, List.of());
    }

    private LogReader source() {
        if (query == null) {
            return Vouch.read(files.get(0), files.stream().skip(1).toArray(String[]::new));
        }
        Check.that(files.size() == 1, files.size(), "With --query, the number of addresses", "1");
        return Vouch.query(files.get(0), query);
    }

    /** The same with columns that divide the rows, which must stay whatever they are called. */
    LogReader reader(List<String> policies, List<String> segments) {
        LogReader reader = form.apply(source())
                .categories(array(categories))
                .candidates(array(PolicyNames.prefixes(policies)))
                .carry(array(Stream.concat(
                                PolicyNames.columns(policies).stream(),
                                segments.stream().filter(name -> name.strip().matches("(?i)weight|count")))
                        .filter(column -> !isFeature(column))
                        .toList()))
                .ignore(array(ignored));
        for (String mapping : columns) {
            int equals = mapping.indexOf('=');
            if (equals < 1) {
                throw new VouchException(
                        "--column " + mapping + " is not of the form ROLE=NAME. Write it like --column action=item.");
            }
            reader = reader.column(mapping.substring(0, equals), mapping.substring(equals + 1));
        }
        if (actions != null) {
            reader = actions.matches("-?\\d{1,6}")
                    ? reader.actions(Integer.parseInt(actions))
                    : reader.actions(actions.split(",", -1));
        }
        reader = items().isPresent() ? reader.actions(items().get()) : reader;
        if (actionRange != null) {
            Range range = MethodOptions.range("--action-range", actionRange);
            reader = reader.actionsIn(range.low(), range.high());
        }
        if (!continuous.isEmpty()) {
            reader = reader.continuousAction(array(continuous));
        }
        if (logging != null) {
            reader = logging.strip().equalsIgnoreCase("uniform")
                    ? reader.loggingUniform()
                    : reader.logging(design(logging));
        }
        if (features == null) {
            return reader;
        }
        return switch (String.join(",", features).strip().toLowerCase(Locale.ROOT)) {
            case "all" -> reader.allFeatures();
            case "none" -> reader.features();
            default -> reader.features(array(features));
        };
    }

    private boolean isFeature(String column) {
        return features != null
                && features.stream().anyMatch(name -> name.strip().equalsIgnoreCase(column));
    }

    /** Reads a design such as "mail=0.25,none=3/4". */
    private static Map<String, Double> design(String text) {
        Map<String, Double> design = new LinkedHashMap<>();
        for (String entry : text.split(",", -1)) {
            int equals = entry.lastIndexOf('=');
            List<OptionalDouble> parts = Stream.of(entry.substring(equals + 1).split("/", 2))
                    .map(MethodOptions::number)
                    .toList();
            if (equals < 1
                    || parts.stream().anyMatch(OptionalDouble::isEmpty)
                    || design.put(
                                    entry.substring(0, equals).strip(),
                                    parts.get(0).orElseThrow()
                                            / (parts.size() == 1
                                                    ? 1
                                                    : parts.get(1).orElseThrow()))
                            != null) {
                throw new VouchException("--logging " + text + " is not understood at " + Text.quote(entry)
                        + ". Write uniform, or each action once with its probability, like "
                        + "--logging mail=0.25,none=3/4.");
            }
        }
        return design;
    }

    private static String[] array(List<String> names) {
        return names.stream().filter(name -> !name.isBlank()).toArray(String[]::new);
    }
}
