package vouch.datasets;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.IntColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/** Turns published files into the tables that {@link Datasets} describes. Their checksums fix their form. */
final class Tidying {
    private static final int SLICES = 25;
    private static final int LEAST_RATINGS = 125;

    private Tidying() {}

    static Table cycles(Dataset data) {
        StringColumn cycles = StringColumn.create("cycle");
        IntColumn seconds = IntColumn.create("second");
        DoubleColumn speeds = DoubleColumn.create("speed_mps");
        for (String file : data.files()) {
            double[] trace = data.csv(file).numberColumn(1).asDoubleArray();
            for (int second = 0; second < trace.length; second++) {
                cycles.append(file);
                seconds.append(second);
                speeds.append(new BigDecimal(trace[second])
                        .setScale(4, RoundingMode.HALF_EVEN)
                        .doubleValue());
            }
        }
        return Table.create(cycles, seconds, speeds);
    }

    /** The file lists each campaign's alphas and then its betas, one to a line. */
    static Table prior(Dataset data) {
        double[] values = data.text("priors")
                .lines()
                .dropWhile(line -> !line.equals("men:"))
                .skip(1)
                .takeWhile(line -> line.startsWith(" "))
                .map(String::strip)
                .filter(line -> line.startsWith("- "))
                .mapToDouble(line -> Double.parseDouble(line.substring(2)))
                .toArray();
        int items = values.length / 2;
        return Table.create(
                IntColumn.indexColumn("item_id", items, 0),
                DoubleColumn.create("alpha", Arrays.copyOf(values, items)),
                DoubleColumn.create("beta", Arrays.copyOfRange(values, items, values.length)));
    }

    private record Rating(int user, int film, double stars, int time) {}

    static Table genres(Dataset data) {
        Map<Integer, Set<String>> genresOf = new HashMap<>();
        data.csv("movies")
                .forEach(row -> genresOf.put(
                        row.getInt("movieId"), Set.of(row.getString("genres").split("\\|", -1))));
        Map<Integer, List<Rating>> byUser = data.csv("ratings").stream()
                .map(row -> new Rating(row.getInt(0), row.getInt(1), row.getNumber("rating"), row.getInt(3)))
                .sorted(Comparator.comparingInt(Rating::time).thenComparingInt(Rating::film))
                .collect(Collectors.groupingBy(Rating::user, TreeMap::new, Collectors.toList()));
        List<List<Rating>> slices = byUser.values().stream()
                .filter(own -> own.size() >= LEAST_RATINGS)
                .flatMap(own -> {
                    IntUnaryOperator start =
                            slice -> slice * (own.size() / SLICES) + Math.min(slice, own.size() % SLICES);
                    return IntStream.range(0, SLICES)
                            .mapToObj(slice -> own.subList(start.applyAsInt(slice), start.applyAsInt(slice + 1)));
                })
                .toList();
        Table table = Table.create(
                IntColumn.create(
                        "user", slices.stream().mapToInt(slice -> slice.get(0).user())),
                IntColumn.create("interval", IntStream.range(0, slices.size()).map(i -> i % SLICES)));
        genresOf.values().stream()
                .flatMap(Set::stream)
                .filter(genre -> !genre.startsWith("("))
                .distinct()
                .sorted()
                .forEach(genre -> table.addColumns(DoubleColumn.create(
                        genre,
                        slices.stream()
                                .mapToDouble(slice -> Math.rint(1_000
                                                * slice.stream()
                                                        .filter(rating -> genresOf.getOrDefault(rating.film(), Set.of())
                                                                .contains(genre))
                                                        .mapToDouble(Rating::stars)
                                                        .average()
                                                        .orElse(0))
                                        / 1_000))));
        return table;
    }
}
