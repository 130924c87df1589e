package vouch.log.internal.cells;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import vouch.core.Text;
import vouch.log.Column;

/** Collects the cells of one column: as numbers, or as times, for as long as they all are, and otherwise as text. */
public final class ColumnBuilder {
    /** What the cells so far have been. */
    public enum Kind {
        NUMBERS,
        TIMES,
        TEXT,
        DISCARDED
    }

    public final String name;
    public Kind kind;
    Convention marks = new Convention(null);
    Convention order = new Convention(null);

    /** Tells the cells that stand for an empty one. */
    Predicate<String> empty = String::isEmpty;

    double[] missingNumbers = {};

    /** The first percentage, and the first other number that is too large to be a share. */
    int firstPercentage = -1;

    int firstLarge = -1;
    boolean grouped;

    /** Whether a label such as 2.0 keeps its spelling. */
    boolean verbatim;

    /** A guess at the number of cells that it will hold, which spares some copying. */
    public int expected;

    private final Map<String, Integer> levels = new LinkedHashMap<>();
    private boolean spellingLost;
    private boolean sawCell;
    private boolean sawValue;
    private double[] numbers = new double[0];
    private int[] codes = new int[0];
    private int size;

    /** How many of the cells {@link #build} has taken out. */
    private int built;

    public ColumnBuilder(String name, boolean textual) {
        this.name = name;
        this.kind = textual ? Kind.TEXT : Kind.NUMBERS;
    }

    /** Whether text turned up after cells had been stored as numbers, so that the column must be read again. */
    boolean spellingLost() {
        return spellingLost;
    }

    public int size() {
        return size;
    }

    /** Adds a cell of a text file, which may spell anything. */
    public void add(String raw) {
        String cell = Cells.trim(raw);
        if (kind != Kind.NUMBERS || empty.test(cell) || Cells.isCode(cell) || !addNumber(cell)) {
            addLabel(cell);
        }
    }

    private boolean addNumber(String cell) {
        Double plain = Cells.number(cell);
        if (plain != null && (marks.followsFirst() || cell.indexOf('.') < 0)) {
            sawCell = true;
            add(plain);
            return true;
        }
        Readings readings = Numbers.read(cell);
        if (readings == null && plain == null) {
            return false;
        }
        double value = marks.take(
                size, cell, readings == null ? new Readings(Objects.requireNonNull(plain), Double.NaN) : readings);
        grouped |= plain == null && Math.abs(value) >= 1_000 && !grouped && cell.matches(".*\\d\\D\\d{3}(\\D.*)?");
        if (cell.endsWith("%")) {
            firstPercentage = firstPercentage < 0 ? size : firstPercentage;
            store(value);
        } else {
            add(value);
        }
        return true;
    }

    /** Adds a cell that its source knows to be text. It may spell a date, but is never taken for a number. */
    public void addLabel(String raw) {
        String trimmed = Cells.trim(raw);
        String cell = empty.test(trimmed) ? "" : trimmed;
        if (kind == Kind.NUMBERS || kind == Kind.TIMES) {
            if (cell.isEmpty() || (!(kind == Kind.NUMBERS && sawValue) && Cells.isMissingMark(cell))) {
                sawCell |= !cell.isEmpty();
                store(Double.NaN);
                return;
            }
            Readings date = kind == Kind.NUMBERS && sawValue ? null : Dates.read(cell);
            if (date != null) {
                addTime(order.take(size, cell, date));
                return;
            }
            turnToText();
        }
        if (kind == Kind.TEXT) {
            if (size - built == codes.length) {
                codes = Arrays.copyOf(codes, grown(1));
            }
            Integer known = levels.get(cell);
            codes[size - built] = cell.isEmpty()
                    ? -1
                    : known != null
                            ? known
                            : levels.computeIfAbsent(
                                    verbatim ? cell : Cells.label(Cells.name(cell)), level -> levels.size());
        }
        size++;
    }

    private void turnToText() {
        spellingLost = sawCell;
        kind = spellingLost ? Kind.DISCARDED : Kind.TEXT;
        numbers = new double[0];
        codes = new int[spellingLost ? 0 : size - built];
        Arrays.fill(codes, -1);
    }

    /** Adds a cell from a column that its source knows to hold nothing but text. */
    public void addText(String cell) {
        if (kind == Kind.NUMBERS) {
            turnToText();
        }
        addLabel(cell);
    }

    /** Adds to a column of text the cell that stands some rows back. */
    public void repeatLabel(int back) {
        if (size - built == codes.length) {
            codes = Arrays.copyOf(codes, grown(1));
        }
        codes[size - built] = codes[size - built - back];
        size++;
    }

    /** Whether cells such as 12, or with a decimal point 1.5, would now be stored as just that. */
    public boolean takesPlainNumbers(boolean withPoints) {
        return kind == Kind.NUMBERS && missingNumbers.length == 0 && (!withPoints || marks.followsFirst());
    }

    /** Adds such numbers, with NaN for an empty cell. */
    public void addPlainNumbers(double[] values, int from, int to) {
        if (size - built + to - from > numbers.length) {
            numbers = Arrays.copyOf(numbers, grown(to - from));
        }
        System.arraycopy(values, from, numbers, size - built, to - from);
        for (int i = from; i < to && firstLarge < 0; i++) {
            if (Math.abs(values[i]) > 1) {
                firstLarge = size + i - from;
            }
        }
        for (int i = from; i < to && !sawValue; i++) {
            sawValue = !Double.isNaN(values[i]);
        }
        sawCell |= sawValue;
        size += to - from;
    }

    /** Counts cells of a column that is not kept. */
    public void discard(int cells) {
        size += cells;
    }

    public void add(double given) {
        double value = given;
        for (double mark : missingNumbers) {
            value = value == mark ? Double.NaN : value;
        }
        if (kind == Kind.NUMBERS) {
            firstLarge = firstLarge < 0 && Math.abs(value) > 1 ? size : firstLarge;
            store(value);
        } else {
            addLabel(Double.isNaN(value) ? "" : Text.exact(value));
        }
    }

    public void addTime(double seconds) {
        if (kind == Kind.TIMES || (kind == Kind.NUMBERS && !sawValue)) {
            kind = Kind.TIMES;
            store(seconds);
        } else {
            addLabel(Dates.spell(seconds));
        }
    }

    public void addAll(Column column) {
        for (int row = 0; row < column.size(); row++) {
            if (column.isNumeric()) {
                add(column.number(row));
            } else {
                addLabel(column.text(row));
            }
        }
    }

    /** Adds a stretch of cells that their source knows to be numbers, with NaN for an empty one. */
    public void addAll(double[] values, int from, int to) {
        if (takesPlainNumbers(false)) {
            addPlainNumbers(values, from, to);
            return;
        }
        Map<Double, Integer> firsts = new HashMap<>();
        for (int i = from; i < to; i++) {
            Integer earlier = kind == Kind.TEXT ? firsts.putIfAbsent(values[i], i) : null;
            if (earlier == null) {
                add(values[i]);
            } else {
                repeatLabel(i - earlier);
            }
        }
    }

    /** Leaves out the rows that went by before the source named this column. */
    public void startAfter(int rows) {
        size = rows;
        built = rows;
    }

    /** Adds empty cells until there are this many. */
    public void padTo(int rows) {
        while (size < rows) {
            addLabel("");
        }
    }

    private void store(double value) {
        if (size - built == numbers.length) {
            numbers = Arrays.copyOf(numbers, grown(1));
        }
        sawValue |= !Double.isNaN(value);
        sawCell |= sawValue;
        numbers[size++ - built] = value;
    }

    private int grown(int more) {
        int held = size - built;
        return Math.max(
                held + more, expected > held ? (int) Math.min(expected, 32L * (held + more)) : held + held / 2 + 16);
    }

    /** Takes out the cells so far, with the levels sorted so that the order of the rows leaves no trace in them. */
    public Column build() {
        int count = size - built;
        Column column = kind == Kind.TEXT
                ? Column.ofCodes(name, Arrays.copyOf(codes, count), List.copyOf(levels.keySet()))
                        .withLevels(Cells.sorted(levels.keySet()))
                : kind == Kind.TIMES
                        ? Column.ofTimes(name, Arrays.copyOf(numbers, count))
                        : Column.ofNumbers(
                                name, numbers.length > 1.05 * count ? Arrays.copyOf(numbers, count) : numbers, count);
        built = size;
        numbers = new double[0];
        codes = new int[0];
        levels.clear();
        return column;
    }
}
