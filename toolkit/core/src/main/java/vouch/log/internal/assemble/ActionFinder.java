package vouch.log.internal.assemble;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.Text;
import vouch.log.ActionSpace;
import vouch.log.Column;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.table.Role;

/** Works out a table's action space. Whether it is discrete follows from the columns, never from their values. */
final class ActionFinder {
    private ActionFinder() {}

    /** The keys of the continuous action's columns: those declared, or action_0, action_1 and so on. */
    static List<String> continuousKeys(RawTable table, ReadOptions options) {
        List<String> declared = options.list(ReadOptions.Many.CONTINUOUS_ACTION);
        if (!declared.isEmpty()
                || options.roles().containsKey(Role.ACTION)
                || table.columns().containsKey("action")) {
            return declared;
        }
        return IntStream.iterate(0, i -> i + 1)
                .mapToObj(i -> "action_" + i)
                .takeWhile(table.columns()::containsKey)
                .toList();
    }

    /** The declared actions, or else those that were taken and those that a candidate's columns or the masks name. */
    static ActionSpace discrete(
            RawTable table, ReadOptions options, Column taken, ActionColumns perAction, List<String> notes) {
        if (options.actions() != null) {
            return options.actions();
        }
        Set<String> labels = new HashSet<>(taken.levels());
        if (labels.isEmpty()) {
            throw table.places().error(0, taken.name(), "the action is missing. Fill it in on every row.");
        }
        requireDistinctSpellings(table, taken);
        labels.addAll(perAction.completed(taken));
        Set<String> takenKeys = labels.stream().map(Cells::key).collect(Collectors.toSet());
        boolean numbered = labels.stream().allMatch(Cells::isNumber);
        List<String> prefixes = new ArrayList<>(options.list(ReadOptions.Many.CANDIDATES));
        prefixes.addAll(List.of("target", "allowed"));
        for (String prefix : prefixes) {
            Map<String, String> suffixes = suffixes(table, prefix, prefixes);
            if (suffixes.keySet().containsAll(takenKeys)) {
                suffixes.keySet().removeIf(key -> takenKeys.contains(key) || (numbered && !Cells.isNumber(key)));
                labels.addAll(suffixes.values());
            }
        }
        if (Stream.concat(prefixes.stream(), Stream.of("logging"))
                .noneMatch(prefix -> suffixes(table, prefix, prefixes).keySet().containsAll(takenKeys))) {
            labels.addAll(options.dialect().catalogue);
        } else if (!options.dialect().catalogue.isEmpty()) {
            Set<String> listed = suffixes(table, "logging", prefixes).keySet();
            options.dialect().catalogue.stream()
                    .filter(label -> listed.contains(Cells.key(label)))
                    .forEach(labels::add);
        }
        Design design = options.design();
        if (design != null) {
            Set<String> known = labels.stream().map(Cells::key).collect(Collectors.toSet());
            design.probabilities().keySet().stream()
                    .filter(label -> !known.contains(Cells.key(label)))
                    .forEach(labels::add);
        }
        List<String> sorted = Cells.sorted(labels);
        if (numbered && looksIncomplete(sorted)) {
            notes.add("The actions are taken to be the " + sorted.size() + " labels that appear: " + Text.list(sorted)
                    + ". If there are others, declare them with actions(...), or --actions. If they are "
                    + "amounts, use continuousAction(...), or --continuous.");
        }
        return ActionSpace.labelled(sorted.toArray(String[]::new));
    }

    /** "Email" beside "email" is far more often a slip than two actions, and as two it would skew every policy. */
    private static void requireDistinctSpellings(RawTable table, Column taken) {
        if (taken.levels().stream().map(ActionFinder::word).distinct().count()
                == taken.levels().size()) {
            return;
        }
        Map<String, String> spellings = new HashMap<>();
        for (int row = 0; row < taken.size(); row++) {
            String label = taken.text(row);
            String earlier = spellings.computeIfAbsent(word(label), key -> label);
            if (!earlier.equals(label)) {
                throw table.places()
                        .error(
                                row,
                                taken.name(),
                                "found " + Text.quote(label) + " where an earlier row has " + Text.quote(earlier)
                                        + ". Spell each action one way or, if they do differ, declare both with "
                                        + "actions(...), or --actions.");
            }
        }
    }

    private static String word(String label) {
        String word = Cells.word(label);
        return word.equals("true") ? "1" : word.equals("false") ? "0" : word;
    }

    /** What follows the prefix in the names of its numeric columns, by key. */
    private static Map<String, String> suffixes(RawTable table, String prefix, List<String> prefixes) {
        Map<String, String> suffixes = new HashMap<>();
        table.columns().forEach((key, column) -> {
            boolean ofAnother = prefixes.stream()
                    .anyMatch(other -> other.length() > prefix.length() && key.startsWith(other + "_"));
            if (key.startsWith(prefix + "_")
                    && !ofAnother
                    && column.isNumeric()
                    && !key.equals(Role.TARGET_PROBABILITY.key())
                    && !key.equals(prefix + "_marginal")) {
                String suffix = key.substring(prefix.length() + 1);
                suffixes.put(
                        suffix,
                        column.name().substring(Math.max(0, column.name().length() - suffix.length())));
            }
        });
        return suffixes;
    }

    private static boolean looksIncomplete(List<String> sorted) {
        int first = sorted.get(0).equals("1") ? 1 : 0;
        return IntStream.range(0, sorted.size()).anyMatch(i -> !sorted.get(i).equals(Integer.toString(first + i)));
    }
}
