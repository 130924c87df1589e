package vouch.log.internal.write;

import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.InstantColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import vouch.core.internal.store.TableWriter;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.internal.assemble.FeatureFinder;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.cells.Dates;
import vouch.log.internal.table.Role;
import vouch.log.internal.table.Units;

/** A log as a plain table under the usual column names, with each closing row after its episode. */
public final class Export {
    /** Under the usual name, estimated propensities would be read back as logged ones, and earn a guarantee. */
    public static final String ESTIMATED = "estimated_propensity";

    /** The name under which units are written if their own would not be recognised. */
    private static final String UNIT = "user_id";

    private static final Set<Role> REBUILT = EnumSet.of(Role.STEP, Role.TERMINATED, Role.TRUNCATED);

    private Export() {}

    /** The table, with what a file needs beyond it to be read as the same log. */
    public static void write(Log log, Path file) {
        boolean typed = file.toString().toLowerCase(Locale.ROOT).endsWith(".parquet");
        Set<String> marked = new HashSet<>();
        Map<String, String> names = new HashMap<>();
        Table table = table(log, (key, name) -> {
            names.put(key, name);
            if (needsMark(log, key, name, typed)) {
                marked.add(name);
            }
        });
        marked.forEach(name -> table.column(name).setName(name + Cells.CATEGORY_MARK));
        if (wouldLoseActions(log)) {
            int[] ones = new int[table.rowCount()];
            Arrays.fill(ones, 1);
            log.actions().names().forEach(action -> table.addColumns(IntColumn.create("allowed_" + action, ones)));
        }
        TableWriter.write(table, file);
        ExportMetadata.write(log, names, file);
    }

    /** Whether a reader could take a column of labels for numbers, dates, a slip or ids. */
    private static boolean needsMark(Log log, String key, String name, boolean typed) {
        Column column = log.storage().columns().get(key);
        if (column.isNumeric() || ReadOptions.NONE.textual().contains(Cells.key(name))) {
            return false;
        }
        List<String> levels = column.levels();
        return (log.storage().columns().schema.features().contains(key)
                        && (levels.size() > FeatureFinder.MOST_LEVELS || FeatureFinder.hasStrayWords(column)))
                || column.withoutUnusedLevels().levels().stream()
                        .allMatch(level -> Cells.isMissingMark(level)
                                || Dates.read(level) != null
                                || (!typed && !FeatureFinder.isWord(level)));
    }

    /** Whether some action is neither taken nor named by a column. */
    private static boolean wouldLoseActions(Log log) {
        return log.actions().isDiscrete()
                && log.storage()
                                .columns()
                                .firstAction
                                .withoutUnusedLevels()
                                .levels()
                                .size()
                        < log.actions().size()
                && !log.hasActionColumns("target")
                && !log.hasActionColumns("allowed");
    }

    public static Table table(Log log) {
        return table(log, (key, name) -> {});
    }

    /** {@code listener} hears the key and the new name of each of the log's own columns. */
    private static Table table(Log log, BiConsumer<String, String> listener) {
        IntStream.Builder order = IntStream.builder();
        IntStream.Builder owners = IntStream.builder();
        for (int e = 0; e < log.episodes(); e++) {
            for (int row = log.start(e); row < log.end(e); row++) {
                order.add(row);
                owners.add(e);
            }
            if (log.finalRow(e).isPresent()) {
                order.add(log.finalRow(e).getAsInt());
                owners.add(e);
            }
        }
        int[] rows = order.build().toArray();
        int[] episodes = owners.build().toArray();
        Table table = Table.create(log.source());
        Set<String> written = new HashSet<>();
        Map<Role, String> roles = log.storage().columns().schema.roles();
        if (!log.horizon().equals(OptionalInt.of(1)) || log.truncatedEpisodes() > 0) {
            String ids = log.isSlates() ? "slate" : "episode";
            table.addColumns(
                    hasOwnIds(log)
                            ? convert(log.storage().columns().role(Role.EPISODE), ids, rows)
                            : IntColumn.create(ids, episodes),
                    IntColumn.create(
                            log.isSlates() ? "position" : "step",
                            IntStream.of(rows).map(log::step).toArray()));
            if (hasOwnIds(log)) {
                written.add(roles.get(Role.EPISODE));
            }
            if (log.truncatedEpisodes() > 0) {
                table.addColumns(IntColumn.create(
                        "truncated",
                        IntStream.range(0, rows.length)
                                .map(i -> log.isTruncated(episodes[i]) && rows[i] == log.end(episodes[i]) - 1 ? 1 : 0)
                                .toArray()));
            }
        }
        REBUILT.stream().filter(roles::containsKey).map(roles::get).forEach(written::add);
        Map<String, String> usual = usualNames(log);
        if (usual.containsKey("(state)")
                && IntStream.of(rows)
                        .allMatch(row -> log.column("state")
                                .text(row)
                                .equals(log.column("(state)").text(row)))) {
            // A recorded log holds a numbered state twice: in its role, and as its feature.
            usual.remove("(state)");
            written.add("(state)");
        }
        log.storage().columns().byKey.forEach((key, column) -> {
            if (!written.contains(key)
                    && !(key.equals("(interval)") && !column.name().equals(key))
                    && !key.equals(Units.COPIES)
                    && !(key.equals(Role.TARGET_PROBABILITY.key())
                            && !key.equals(roles.getOrDefault(Role.TARGET_PROBABILITY, key)))) {
                String name = usual.getOrDefault(key, harmless(log, key, column, usual));
                table.addColumns(convert(column, name, rows));
                listener.accept(key, name);
            }
        });
        String unit = roles.get(Role.UNIT);
        if (unit != null && Role.UNIT.usualNames.stream().noneMatch(table::containsColumn)) {
            table.addColumns(convert(log.storage().columns().get(unit), UNIT, rows));
        }
        String candidate = roles.get(Role.TARGET_PROBABILITY);
        if (candidate != null && !table.containsColumn(Role.TARGET_PROBABILITY.key())) {
            table.addColumns(convert(log.storage().columns().get(candidate), Role.TARGET_PROBABILITY.key(), rows));
        }
        return table;
    }

    /** Whether the source's ids still tell the episodes apart, which joining and resampling can undo. */
    private static boolean hasOwnIds(Log log) {
        return log.storage().columns().has(Role.EPISODE)
                && log.imaginedEpisodes() == 0
                && IntStream.range(0, log.episodes())
                                .map(e -> log.storage()
                                        .columns()
                                        .role(Role.EPISODE)
                                        .code(log.start(e)))
                                .distinct()
                                .count()
                        == log.episodes();
    }

    private static Map<String, String> usualNames(Log log) {
        Map<String, String> names = new HashMap<>();
        for (Role role : List.of(Role.TARGET_PROBABILITY, Role.STATE, Role.REWARD, Role.PROPENSITY, Role.IMAGINED)) {
            String key = log.storage().columns().schema.roles().get(role);
            if (key != null) {
                names.put(
                        key,
                        role == Role.PROPENSITY && log.propensityModel().isPresent()
                                ? ESTIMATED
                                : role == Role.REWARD && log.isCost() ? Role.COST.key() : role.key());
            }
        }
        Optional.ofNullable(log.storage().columns().schema.roles().get(Role.WEIGHT))
                .ifPresent(key -> names.put(key, Role.WEIGHT.usualNames.get(0)));
        List<String> actions = log.storage().columns().schema.actionColumns();
        IntStream.range(0, actions.size())
                .forEach(i -> names.put(actions.get(i), log.actions().isDiscrete() ? "action" : "action_" + i));
        return names;
    }

    /** A column's own name, unless a reader would take that for a role that it does not have. */
    private static String harmless(Log log, String key, Column column, Map<String, String> usual) {
        boolean taken =
                usual.containsValue(key) || Stream.of(Role.values()).anyMatch(role -> wouldPassFor(role, log, key));
        String name = Cells.key(column.name()).equals(key) ? column.name() : key;
        while (taken) {
            name = "former " + name;
            taken = log.hasColumn(name);
        }
        return name;
    }

    private static boolean wouldPassFor(Role role, Log log, String key) {
        return switch (role) {
            case STATE, TARGET_PROBABILITY, COST -> false;
            case STEP -> role.owns(key);
            case POSITION -> log.isSlates() && key.equals(role.key());
            case EPISODE ->
                role.usualNames.contains(key) && (!key.equals("slate") || log.isSlates() || log.longestEpisode() == 1);
            case UNIT ->
                role.usualNames.contains(key)
                        && !key.equals(log.storage().columns().schema.roles().get(role));
            default -> role.usualNames.contains(key);
        };
    }

    private static tech.tablesaw.columns.Column<?> convert(Column column, String name, int[] rows) {
        if (column.isTime()) {
            InstantColumn times = InstantColumn.create(name);
            IntStream.of(rows).mapToDouble(column::number).forEach(seconds -> {
                if (Double.isNaN(seconds)) {
                    times.appendMissing();
                } else {
                    times.append(Dates.of(seconds).toInstant(ZoneOffset.UTC));
                }
            });
            return times;
        }
        return column.isNumeric()
                ? DoubleColumn.create(
                        name, IntStream.of(rows).mapToDouble(column::number).toArray())
                : StringColumn.create(
                        name, IntStream.of(rows).mapToObj(column::text).toList());
    }
}
