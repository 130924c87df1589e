package vouch.log;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rules for reading one cell of text. */
final class Cells {
    private static final Set<String> MISSING = Set.of("", "na", "n/a", "#n/a", "nan", "null", "none", "<na>");
    private static final Pattern WHOLE_WITH_POINT = Pattern.compile("-?\\d+\\.0+");

    private Cells() {}

    /** The form in which column names are compared. */
    static String key(String name) {
        return name.strip().toLowerCase(Locale.ROOT);
    }

    /** The cell's number, NaN if it marks a missing one, or null if it is something else. */
    static @Nullable Double number(String cell) {
        if (cell.isEmpty()) {
            return Double.NaN;
        }
        char last = cell.charAt(cell.length() - 1);
        // The parser follows Java's grammar, in which "7f" and "0x1p3" are numbers too.
        if (((last >= '0' && last <= '9') || last == '.') && cell.indexOf('x') < 0 && cell.indexOf('X') < 0) {
            try {
                return JavaDoubleParser.parseDouble(cell);
            } catch (NumberFormatException e) {
                return null;
            }
        }
        String word = key(cell);
        return switch (word) {
            case "true" -> Double.valueOf(1);
            case "false" -> Double.valueOf(0);
            case "inf", "+inf", "infinity" -> Double.valueOf(Double.POSITIVE_INFINITY);
            case "-inf", "-infinity" -> Double.valueOf(Double.NEGATIVE_INFINITY);
            default -> MISSING.contains(word) ? Double.valueOf(Double.NaN) : null;
        };
    }

    /** Whether the cell is a code such as 007, which would lose its meaning as a number. */
    static boolean isCode(String cell) {
        return cell.length() > 1 && cell.charAt(0) == '0' && Character.isDigit(cell.charAt(1));
    }

    /** A label, with "2.0" read as "2": data frames write whole numbers that way once a column has a gap. */
    static String label(String cell) {
        return cell.endsWith("0")
                        && cell.indexOf('.') > 0
                        && WHOLE_WITH_POINT.matcher(cell).matches()
                ? cell.substring(0, cell.indexOf('.'))
                : cell;
    }

    /** Whether the cell is a number, and not a mark for a missing one. */
    static boolean isNumber(String cell) {
        Double value = number(cell);
        return value != null && !value.isNaN();
    }

    /** The labels in order: by value if all are numbers, otherwise as text. */
    static List<String> sorted(Collection<String> labels) {
        if (!labels.stream().allMatch(Cells::isNumber)) {
            return labels.stream().sorted().toList();
        }
        record Valued(double value, String label) {}
        return labels.stream()
                .map(label -> new Valued(Objects.requireNonNull(number(label)), label))
                .sorted(Comparator.comparingDouble(Valued::value).thenComparing(Valued::label))
                .map(Valued::label)
                .toList();
    }
}
