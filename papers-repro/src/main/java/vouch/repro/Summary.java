package vouch.repro;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import vouch.core.Text;

/** Writes docs/reproductions.md from the committed ledgers. */
final class Summary {
    static final String PAGE = "docs/reproductions.md";
    static final String RESULTS = "papers-repro/results";

    static final String PICTURE = "docs/images/reproductions.svg";

    private static final String HEAD = """
            # Reproductions

            Each count gives the claims on the paper's own task, then after a plus those on a substitute. Only the
            former can be `not-reproduced`. [The rules](reproducing.md#verdicts) say what each verdict needs, and a
            claim's deviations what to know before you cite it.

            | Paper | Seeds | Claims | Reproduced | Inconclusive | Not reproduced | Out of reach |
            |---|---|---|---|---|---|---|
            """;

    private static final String CAPTION = """

            ![Every claim by its verdict and basis](images/reproductions.svg)

            With one seed, a `reproduced` verdict has had no check. The nine deep papers, from `mopo` on, rest on
            three to ten trainings, far shorter than the published ones and mostly of small networks. Cite neither
            kind as confirmation.

            `./vouch repro` writes this page from the ledgers in `papers-repro/results`. Times are rough: they come from
            several two-core machines, some of them busy with other work.
            """;

    private Summary() {}

    /** The page and its picture, by their paths in the checkout. */
    static Map<String, String> of(Path root) throws IOException {
        List<Ledger> ledgers = new ArrayList<>();
        StringBuilder table = new StringBuilder();
        StringBuilder sections = new StringBuilder();
        for (Paper paper : Reproduction.PAPERS) {
            Path file = root.resolve(RESULTS).resolve(paper.name()).resolve(Ledger.FILE);
            if (Files.exists(file)) {
                Ledger ledger = Ledger.parse(Files.readString(file), file.toString());
                ledgers.add(ledger);
                table.append(row(
                        "[" + ledger.paper() + "](#" + ledger.paper() + ") | " + seeds(paper, ledger),
                        ledger.claims()));
                sections.append(section(paper, ledger));
            }
        }
        table.append(row(
                "All " + ledgers.size() + " | ",
                ledgers.stream().flatMap(ledger -> ledger.claims().stream()).toList()));
        return Map.of(PAGE, HEAD + table + CAPTION + sections, PICTURE, VerdictPicture.svg(ledgers));
    }

    private static String seeds(Paper paper, Ledger ledger) {
        int repeated = ledger.repeatedClaims();
        if (repeated == 0) {
            return paper.repeatsTrainings() ? "several trainings" : "one";
        }
        return repeated == ledger.claims().size() ? "two" : "two for " + repeated + " claims";
    }

    private static String row(String start, List<Ledger.Entry> claims) {
        return Stream.of(Verdict.values())
                .map(verdict -> {
                    long all = claims.stream()
                            .filter(claim -> claim.verdict() == verdict)
                            .count();
                    long own = claims.stream()
                            .filter(claim -> claim.verdict() == verdict && claim.basis() == Claim.Basis.PAPER_TASK)
                            .count();
                    return all == 0 ? "" : own + " + " + (all - own);
                })
                .collect(Collectors.joining(" | ", "| " + start + " | " + claims.size() + " | ", " |\n"));
    }

    private static String section(Paper paper, Ledger ledger) {
        StringBuilder text = new StringBuilder("\n## " + ledger.paper() + "\n\n" + ledger.citation() + "\n\n");
        for (String notebook : paper.notebooks()) {
            String chapter = notebook.substring(paper.name().length()).replaceFirst("-", " on ");
            text.append("[Notebook" + chapter + "](../notebooks/papers/" + notebook + ".ipynb). ");
        }
        text.append("`./vouch repro " + ledger.paper()
                + "`, at " + ledger.scale() + " scale with " + ledger.seeds() + ", took " + ledger.seconds()
                + " seconds.\n\n");
        text.append("| Claim | Reported | Criterion | Measured | Verdict | Basis |\n|---|---|---|---|---|---|\n");
        for (Ledger.Entry entry : ledger.claims()) {
            text.append(Stream.of(
                            entry.id() + ". " + entry.statement() + " (" + entry.source() + ")",
                            entry.reported(),
                            entry.criterion(),
                            entry.measured(),
                            String.valueOf(entry.verdict()),
                            String.valueOf(entry.basis()))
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
        ledger.claims().stream()
                .filter(entry -> entry.revised() != null)
                .forEach(entry -> text.append("\n- Revised in " + entry.id() + ": " + entry.revised()));
        return text.append("\n").toString();
    }
}
