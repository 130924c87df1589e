package vouch.datasets;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;
import vouch.log.LogReader;

/**
 * One of the UCI classification sets, and how its files are laid out.
 *
 * @param headings the lines at the top of each file that are no examples, besides comments and the one header of the
 *     vehicles
 * @param skipped the fields before the features that name the example
 * @param features their names, or their number
 */
record Uci(String name, String summary, String makers, int headings, int skipped, String features) {
    static final List<Uci> ALL = List.of(
            new Uci(
                    "breast-cancer",
                    "569 tumours, benign or malignant",
                    "W. Wolberg, O. Mangasarian and N. Street",
                    1,
                    0,
                    "30"),
            new Uci(
                    "ecoli",
                    "336 proteins in 8 sites",
                    "K. Nakai and P. Horton",
                    1,
                    1,
                    "mcg gvh lip chg aac alm1 alm2"),
            new Uci("glass", "214 fragments of 6 kinds of glass", "B. German", 0, 1, "ri na mg al si k ca ba fe"),
            new Uci("letter", "20,000 images of 26 letters", "D. Slate", 1, 0, "16"),
            new Uci("optdigits", "5,620 scans of the 10 digits", "E. Alpaydin and C. Kaynak", 1, 0, "64"),
            new Uci(
                    "page-blocks",
                    "5,473 blocks of a page, of 5 kinds",
                    "D. Malerba",
                    0,
                    0,
                    "height length area eccen p_black p_and mean_tr blackpix blackand wb_trans"),
            new Uci("pendigits", "10,992 pen traces of the 10 digits", "E. Alpaydin and F. Alimoglu", 0, 0, "16"),
            new Uci("satimage", "6,435 satellite views of 6 kinds of land", "A. Srinivasan, for Statlog", 0, 0, "36"),
            new Uci(
                    "vehicle",
                    "846 silhouettes of 4 vehicles",
                    "P. Mowforth, B. Shepherd and J. P. Siebert of the Turing Institute, Glasgow, which must be "
                            + "acknowledged",
                    0,
                    0,
                    "18"),
            new Uci(
                    "yeast",
                    "1,484 proteins in 10 sites",
                    "K. Nakai and P. Horton",
                    1,
                    1,
                    "mcg gvh alm mit erl pox vac nuc"));

    Dataset dataset() {
        return new Dataset(
                        name,
                        summary + ", from UCI",
                        makers
                                + ", through the UCI Machine Learning Repository. The files are public copies of "
                                + "the originals.",
                        "CC BY 4.0, the usual terms of that repository. Confirm them on the set's page there.")
                .withTable(name, this::table)
                .withLog(name, data -> LogReader.of(data.table()).loadLabelled("label"));
    }

    private Table table(Dataset data) {
        List<String> names = Character.isDigit(features.charAt(0))
                ? IntStream.rangeClosed(1, Integer.parseInt(features))
                        .mapToObj(i -> "x" + i)
                        .toList()
                : List.of(features.split(" ", -1));
        List<String[]> rows = data.files().stream()
                .flatMap(file -> data.text(file)
                        .lines()
                        .filter(line -> !line.isBlank() && !line.startsWith("#") && !line.startsWith("X1 "))
                        .skip(headings))
                .map(line -> line.strip().split("[,\\s]+", -1))
                .toList();
        boolean labelFirst = name.equals("letter");
        int first = labelFirst ? 1 : skipped;
        Table table = Table.create();
        IntStream.range(0, names.size())
                .forEach(j -> table.addColumns(DoubleColumn.create(
                        names.get(j),
                        rows.stream()
                                .mapToDouble(row -> Double.parseDouble(row[first + j]))
                                .toArray())));
        // This copy of the tumours codes the original's M as 1.
        Map<String, String> restored = name.equals("breast-cancer") ? Map.of("1", "M", "0", "B") : Map.of();
        return table.addColumns(StringColumn.create(
                "label",
                rows.stream()
                        .map(row -> row[labelFirst ? 0 : first + names.size()])
                        .map(label -> restored.getOrDefault(label, label))
                        .toList()));
    }
}
