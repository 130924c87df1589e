package vouch.log;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.InvalidLogException;
import vouch.internal.Text;

/** Decides which columns the models see, when the user has not listed them. */
final class FeatureFinder {
    /** Text with more distinct values than this is taken for ids or times. */
    private static final int MOST_LEVELS = 100;

    private static final Pattern COMMA_NUMBER = Pattern.compile("[-+]?[\\d.]*\\d,[\\d,.]+([eE][-+]?\\d+)?");

    private FeatureFinder() {}

    /** The keys of the features. {@code used} holds those of the columns that have another meaning. */
    static List<String> find(
            RawTable table, ReadOptions options, ActionSpace actions, Set<String> used, List<String> notes) {
        List<String> declared = options.lists().get(ReadOptions.Many.FEATURES);
        if (declared != null) {
            for (String key : declared) {
                Column column = table.require(key, "Check the names given as features.");
                if (used.contains(key)) {
                    throw new InvalidLogException(
                            table.source(),
                            -1,
                            column.name(),
                            "it has another role, so it cannot be a feature too. List only what the policy saw before "
                                    + "it acted.");
                }
                inspect(table, options, column, notes);
            }
            return declared;
        }
        Set<String> reserved = new HashSet<>(used);
        Stream.of(Role.values())
                .filter(role -> role.recognised && role != Role.STATE)
                .forEach(role -> reserved.add(role.key()));
        Stream.concat(Stream.of("target", "q", "allowed"), options.list(ReadOptions.Many.CANDIDATES).stream())
                .forEach(prefix -> reserved.addAll(Columns.perActionKeys(prefix, actions)));
        List<String> features = new ArrayList<>();
        table.columns().forEach((key, column) -> {
            if (reserved.contains(key) || key.startsWith(RawTable.UNNAMED) || key.equals("unnamed: 0")) {
                return;
            }
            if (key.startsWith("next_") && table.columns().containsKey(key.substring("next_".length()))) {
                notes.add(leftOut(column, "it describes what followed the action"));
            } else if (column.levels().size() > MOST_LEVELS && !isDeclaredText(options, key)) {
                requireNoCommaNumbers(table, column);
                notes.add(leftOut(
                        column, "it is text with " + Text.count(column.levels().size(), "distinct value")));
            } else {
                inspect(table, options, column, notes);
                features.add(key);
            }
        });
        return features;
    }

    private static boolean isDeclaredText(ReadOptions options, String key) {
        return options.textual().contains(key);
    }

    private static String leftOut(Column column, String reason) {
        return "Column " + Text.quote(column.name()) + " is not used as a feature, because " + reason + ".";
    }

    private static void inspect(RawTable table, ReadOptions options, Column column, List<String> notes) {
        if (column.isNumeric() || isDeclaredText(options, Cells.key(column.name()))) {
            return;
        }
        requireNoCommaNumbers(table, column);
        List<String> words = column.levels().stream()
                .filter(level -> Cells.number(level) == null)
                .toList();
        if (!words.isEmpty() && words.size() * 2 < column.levels().size()) {
            notes.add("Column " + Text.quote(column.name())
                    + " is read as categories, because among its numbers it holds " + Text.list(words) + ".");
        }
    }

    /** Refuses numbers written with commas, which as categories would quietly spoil every model. */
    private static void requireNoCommaNumbers(RawTable table, Column column) {
        if (column.levels().stream()
                .allMatch(level -> Cells.number(level) != null
                        || COMMA_NUMBER.matcher(level).matches())) {
            IntStream.range(0, column.size()).forEach(row -> table.places().number(row, column));
        }
    }
}
