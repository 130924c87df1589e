package vouch.api;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.knowm.xchart.XYChart;
import tech.tablesaw.api.Table;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Html;
import vouch.api.internal.display.Json;
import vouch.api.internal.display.View;
import vouch.core.Provenance;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Internal;
import vouch.core.internal.store.Archive;
import vouch.core.internal.store.AtomicFile;
import vouch.policy.Policy;

/** An answer. It draws itself in a notebook, prints as a table, and remembers where it came from. */
public abstract sealed class Result
        permits SavedResult,
                SummaryReport,
                Improvement,
                Monitor,
                Forecast,
                Learning,
                Measurement,
                ModelReport,
                AuditReport,
                Evaluation,
                Certification,
                Selection,
                Returns,
                Trend,
                Comparison,
                PolicyComparison,
                Sensitivity,
                Overlap,
                ExplorationPlan,
                CertifiedLearning {
    private final Provenance provenance;
    private final List<String> notes;
    private final List<String> features;

    Result(Provenance provenance, List<String> notes) {
        this(provenance, notes, List.of());
    }

    Result(Provenance provenance, List<String> notes, List<String> features) {
        this.features = features;
        this.provenance = provenance;
        this.notes = notes;
    }

    /** What to show, section by section. */
    @Internal
    public abstract List<View> views();

    /** The result's own part of the JSON. */
    abstract Map<String, @Nullable Object> json();

    /** The chart of the first section. */
    abstract Drawing drawing();

    /** The policy that it chose, if it is a result that chooses one. */
    Optional<Policy> chosen() {
        return Optional.empty();
    }

    /** What undermines the answer, in plain words. */
    public final List<String> warnings() {
        return views().stream()
                .flatMap(view -> view.warnings().stream())
                .distinct()
                .toList();
    }

    /** The columns that its models or learners saw. */
    public final List<String> features() {
        return features;
    }

    /** The line that lists them, if there are any. */
    final Stream<String> featureLine() {
        return features.isEmpty() ? Stream.empty() : Stream.of("Models saw: " + Text.list(features) + ".");
    }

    /** Its own part of the JSON, with the features. */
    final Map<String, @Nullable Object> described() {
        Map<String, @Nullable Object> all = new LinkedHashMap<>(json());
        if (!(this instanceof SavedResult)) {
            all.putIfAbsent("features", features);
        }
        return all;
    }

    /** The data, settings, seed and version behind the answer. */
    public final Provenance provenance() {
        return provenance;
    }

    /** The numbers as a new Tablesaw table. What does not exist is a missing value. */
    public final Table table() {
        View first = views().get(0);
        return first.grid().toTable(first.title());
    }

    /**
     * A new XChart chart of the answer.
     *
     * @throws VouchException if this machine has no fonts
     */
    public final XYChart plot() {
        return drawing().chart();
    }

    /** Writes the whole result in Vouch's own format, which {@link Vouch#loadResult} opens. */
    public final void save(Path file) {
        Archive.write(file, "result", () -> SavedResult.stored(this));
    }

    /** Writes {@link #table()} as {@link Vouch#export} does. */
    public final void export(Path file) {
        Vouch.export(table(), file);
    }

    /** The chart as a figure, to add to or to lay out for print. */
    public final Figure figure() {
        return Figure.of(drawing());
    }

    /** Writes the chart in the format that the name ends in: .png, .pdf or .svg. */
    public final void savePlot(Path file) {
        Vouch.savePlot(plot(), file);
    }

    /** Writes one HTML page that needs nothing else: tables, charts, assumptions, warnings and provenance. */
    public final void saveReport(Path file) {
        write(file, Html.page(this).getBytes(StandardCharsets.UTF_8));
    }

    /** The answer as JSON, with null for what does not exist. */
    public final String toJson() {
        Map<String, @Nullable Object> all = described();
        all.put("warnings", warnings());
        all.put("notes", notes);
        all.put("provenance", Json.provenance(provenance));
        return Json.write(all);
    }

    /**
     * The references of Vouch, and of the built-in methods and public data behind the answer, as BibTeX. They are found
     * by the names in the {@link #provenance()}, so a method that you renamed has none.
     */
    public final String toBibtex() {
        return References.of(provenance, toJson());
    }

    /** The answer as plain text, without its warnings. */
    public final String toText() {
        return views().stream().map(View::toText).collect(Collectors.joining("\n\n"));
    }

    /** The answer as plain text, with its warnings. */
    @Override
    public final String toString() {
        return toText()
                + warnings().stream().map(warning -> "\nWarning: " + warning).collect(Collectors.joining());
    }

    @Internal
    public final List<String> notes() {
        return notes;
    }

    private static void write(Path file, byte[] content) {
        AtomicFile.save(file, out -> out.write(content));
    }
}
