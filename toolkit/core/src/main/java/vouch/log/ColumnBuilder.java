package vouch.log;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects the cells of one column, as numbers for as long as they all are. */
final class ColumnBuilder {
    private final String name;
    private final Map<String, Integer> levels = new LinkedHashMap<>();
    private boolean textual;
    private boolean spellingLost;
    private boolean sawText;
    private double[] numbers = new double[0];
    private int[] codes = new int[0];
    private int size;

    ColumnBuilder(String name, boolean textual) {
        this.name = name;
        this.textual = textual;
    }

    /** Whether text turned up after cells had been stored as numbers, so that the column must be read again. */
    boolean spellingLost() {
        return spellingLost;
    }

    void add(String cell) {
        if (!textual) {
            Double value = Cells.isCode(cell) ? null : Cells.number(cell);
            if (value != null) {
                sawText |= !cell.isEmpty();
                add(value);
                return;
            }
            textual = true;
            spellingLost = sawText;
            numbers = new double[0];
            codes = new int[size];
            Arrays.fill(codes, -1);
        }
        if (spellingLost) {
            return;
        }
        if (size == codes.length) {
            codes = Arrays.copyOf(codes, grown());
        }
        codes[size++] = cell.isEmpty() ? -1 : levels.computeIfAbsent(Cells.label(cell), level -> levels.size());
    }

    void add(double value) {
        if (size == numbers.length) {
            numbers = Arrays.copyOf(numbers, grown());
        }
        numbers[size++] = value;
    }

    private int grown() {
        return size + size / 2 + 16;
    }

    /** The column, with its levels sorted so that the order of the rows leaves no trace in them. */
    Column build() {
        if (textual) {
            return Column.ofCodes(name, Arrays.copyOf(codes, size), List.copyOf(levels.keySet()))
                    .withLevels(Cells.sorted(levels.keySet()));
        }
        numbers = Arrays.copyOf(numbers, size);
        return Column.ofNumbers(name, numbers);
    }
}
