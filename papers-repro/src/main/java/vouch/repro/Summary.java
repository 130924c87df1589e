package vouch.repro;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import vouch.internal.Text;

/** Writes docs/reproductions.md from the committed ledgers. */
final class Summary {
    static final String PAGE = "docs/reproductions.md";
    static final String RESULTS = "papers-repro/results";

    private static final String HEAD = """
            # Reproductions

            `./vouch repro` writes this page from the ledgers in `papers-repro/results`. Each criterion is fixed
            before the run, and code computes the verdict. Times are for two cores.
            [Development](development.md#reproductions) explains the scales.
            """;

    private Summary() {}

    static String of(Path root) throws IOException {
        StringBuilder page = new StringBuilder(HEAD);
        for (Paper paper : Reproduction.PAPERS) {
            Path file = root.resolve(RESULTS).resolve(paper.name()).resolve(Ledger.FILE);
            if (Files.exists(file)) {
                page.append(section(paper, Ledger.parse(Files.readString(file), file.toString())));
            }
        }
        return page.toString();
    }

    private static String section(Paper paper, Ledger ledger) {
        StringBuilder text = new StringBuilder("\n## " + ledger.paper() + "\n\n" + ledger.citation() + "\n\n");
        for (String notebook : paper.notebooks()) {
            String chapter = notebook.substring(paper.name().length()).replaceFirst("-", " on ");
            text.append("[Notebook" + chapter + "](../notebooks/papers/" + notebook + ".ipynb). ");
        }
        text.append("`./vouch repro " + ledger.paper()
                + "`, at " + ledger.scale() + " scale with seed " + ledger.seed() + ", took " + ledger.seconds()
                + " seconds.\n\n");
        text.append("| Claim | Reported | Criterion | Measured | Verdict |\n|---|---|---|---|---|\n");
        for (Ledger.Entry entry : ledger.claims()) {
            text.append(Stream.of(
                            entry.id() + ". " + entry.statement() + " (" + entry.source() + ")",
                            entry.reported(),
                            entry.criterion(),
                            entry.measured(),
                            String.valueOf(entry.verdict()))
                    .map(cell -> cell.replace("|", "\\|"))
                    .collect(Collectors.joining(" | ", "| ", " |\n")));
        }
        Map<String, List<Integer>> deviations = ledger.claims().stream()
                .collect(Collectors.groupingBy(
                        Ledger.Entry::deviations,
                        LinkedHashMap::new,
                        Collectors.mapping(Ledger.Entry::id, Collectors.toList())));
        deviations.forEach((deviation, ids) -> text.append("\n- Deviations in " + Text.list(ids) + ": " + deviation));
        ledger.claims().stream()
                .filter(entry -> entry.diagnosis() != null)
                .forEach(entry -> text.append("\n- Diagnosis of " + entry.id() + ": " + entry.diagnosis()));
        return text.append("\n").toString();
    }
}
