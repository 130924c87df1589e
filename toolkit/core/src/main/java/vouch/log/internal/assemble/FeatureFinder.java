package vouch.log.internal.assemble;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.core.internal.Limits;
import vouch.log.ActionSpace;
import vouch.log.Column;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.cells.Numbers;
import vouch.log.internal.table.Columns;
import vouch.log.internal.table.Role;
import vouch.log.internal.write.Export;

/** Decides which columns the models see. Only the user knows what came before the action, so none is guessed. */
public final class FeatureFinder {
    /** Text with more distinct values than this is taken for ids or times. */
    public static final int MOST_LEVELS = 100;

    public static final int MOST_STRAY_WORDS = 5;

    /** What pandas, R and their Parquet writers call an index. */
    private static final Pattern INDEX = Pattern.compile("unnamed: \\d+|__index_level_\\d+__|\\.\\.\\.1");

    /** The names that say by themselves that a column came before the action, and their lists. */
    private static final Pattern CONVENTIONAL = Pattern.compile("(state|obs|observation|context)(_\\d+)*");

    /** The keys of the features, and of the columns that could be features if the user listed none. */
    record Found(List<String> features, List<String> unnamed) {}

    private FeatureFinder() {}

    /** Whether it is what a separator at the end of every line leaves. */
    private static boolean isEmpty(Column column, String key) {
        return key.startsWith(RawTable.UNNAMED)
                && IntStream.range(0, column.size()).allMatch(row -> Double.isNaN(column.raw(row)));
    }

    /** {@code used} holds the keys of the columns that have another meaning. */
    static Found find(RawTable table, ReadOptions options, ActionSpace actions, Set<String> used, List<String> notes) {
        List<String> declared = options.lists().get(ReadOptions.Many.FEATURES);
        if (declared != null) {
            for (String key : declared) {
                Column column = table.require(key, "Check the names given as features.");
                requireFree(table.source(), column, used.contains(key));
                inspect(table, options, column, notes);
            }
            return new Found(declared, List.of());
        }
        boolean all = options.dialect().allFeatures || options.dialect().labelled;
        Set<String> reserved = reserved(options, actions, used);
        List<String> features = new ArrayList<>();
        List<String> unnamed = new ArrayList<>();
        table.columns().forEach((key, column) -> {
            if (reserved.contains(key) || key.equals("(interval)") || isEmpty(column, key)) {
                return;
            }
            boolean named = all
                    || key.equals(options.named(Role.STATE))
                    || CONVENTIONAL.matcher(key).matches();
            String unfit = unfit(table, options, key, column);
            if (!named) {
                if (unfit == null || hasStrayWords(column)) {
                    unnamed.add(key);
                }
            } else if (unfit == null) {
                inspect(table, options, column, notes);
                features.add(key);
            } else {
                requireNoStrayWords(table, column);
                notes.add("Column " + Text.quote(column.name()) + " is not used as a feature, because " + unfit + ".");
            }
        });
        if (!features.isEmpty() && !unnamed.isEmpty()) {
            notes.add("Models see " + names(table, features) + ", and not " + names(table, unnamed)
                    + ". To change that, use features(...), or --features.");
        }
        return new Found(features, unnamed);
    }

    private static String names(RawTable table, List<String> keys) {
        return Text.list(keys.stream()
                .map(key -> Objects.requireNonNull(table.columns().get(key)).name())
                .toList());
    }

    public static void requireFree(String source, Column column, boolean used) {
        if (used) {
            throw new InvalidLogException(
                    source,
                    -1,
                    column.name(),
                    "it has another role, so it cannot be a feature too. List only what the "
                            + "policy saw before it acted.");
        }
    }

    private static Set<String> reserved(ReadOptions options, ActionSpace actions, Set<String> used) {
        Set<String> reserved = new HashSet<>(used);
        reserved.addAll(options.identifiers());
        reserved.addAll(List.of("marginal_propensity", "target_marginal", "target_action"));
        Stream.of(Role.values())
                .filter(role -> role.owns(role.key()) && role != Role.STATE && !options.dialect().labelled)
                .forEach(role -> reserved.add(role.key()));
        Stream.concat(
                        ReadOptions.Many.prefixes().stream().map(prefix -> Cells.key(prefix.name())),
                        options.list(ReadOptions.Many.CANDIDATES).stream())
                .flatMap(prefix -> Stream.of(prefix, ActionColumns.FORMER + prefix))
                .forEach(prefix -> reserved.addAll(Columns.perActionKeys(prefix, actions)));
        return reserved;
    }

    /** Why a column is no feature unless it is listed by name; null if nothing speaks against it. */
    private static @Nullable String unfit(RawTable table, ReadOptions options, String key, Column column) {
        if (isIndex(key)) {
            return "it has no name of its own, like an index";
        }
        if (key.equals(Export.ESTIMATED)) {
            return "it depends on the action";
        }
        if (column.isTime() || table.doubts().containsKey(key)) {
            return "it holds dates";
        }
        if (key.startsWith("next_") && table.columns().containsKey(key.substring("next_".length()))) {
            return "it describes what followed the action";
        }
        int levels = column.levels().size();
        return levels > MOST_LEVELS && !isDeclaredText(options, key)
                ? "it is text with " + (levels > Limits.LABELS ? "over " : "")
                        + Text.count(Math.min(Limits.LABELS, levels), "distinct value")
                : null;
    }

    /** Whether a column has no name of its own, like an index. */
    public static boolean isIndex(String key) {
        return key.startsWith(RawTable.UNNAMED) || INDEX.matcher(key).matches();
    }

    public static boolean isWord(String label) {
        return Cells.number(label) == null && Numbers.read(label) == null;
    }

    private static boolean isDeclaredText(ReadOptions options, String key) {
        return options.textual().contains(key);
    }

    private static void inspect(RawTable table, ReadOptions options, Column column, List<String> notes) {
        if (column.isNumeric() || isDeclaredText(options, Cells.key(column.name()))) {
            return;
        }

        requireNoStrayWords(table, column);
        List<String> words = column.levels().stream()
                .filter(level -> Cells.number(level) == null)
                .toList();
        if (!words.isEmpty() && words.size() * 2 < column.levels().size()) {
            notes.add("Column " + Text.quote(column.name())
                    + " is read as categories, because among its numbers it holds " + Text.list(words)
                    + ". If that marks a missing value, say so with missing(...), or --missing.");
        }
    }

    private static int[] firstWords(Column column) {
        List<String> levels = column.levels();
        return IntStream.range(0, levels.size())
                .filter(code -> isWord(levels.get(code)))
                .limit(MOST_STRAY_WORDS + 1)
                .toArray();
    }

    public static boolean hasStrayWords(Column column) {
        int words = firstWords(column).length;
        return words > 0
                && words <= MOST_STRAY_WORDS
                && column.levels().size() > 10 * (words + 1)
                && column.levels().stream().noneMatch(Cells::isCode);
    }

    /** Refuses a word or two among many numbers, such as #DIV/0!. As categories, they would spoil every model. */
    private static void requireNoStrayWords(RawTable table, Column column) {
        if (hasStrayWords(column)) {
            int row = IntStream.of(firstWords(column))
                    .map(column::firstRowOf)
                    .min()
                    .orElseThrow();
            throw table.places()
                    .error(
                            row,
                            column.name(),
                            "found " + Text.quote(column.text(row))
                                    + " among numbers. Correct it, or list it in missing(...), or --missing. If "
                                    + "the column holds labels, name it in categories(...) or ignore(...), or "
                                    + "--categories or --ignore.");
        }
    }
}
