package vouch.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import vouch.api.ScoredRows;
import vouch.api.Vouch;
import vouch.core.VouchException;
import vouch.log.ActionSpace;
import vouch.log.Column;
import vouch.log.LogReader;

/** {@code vouch score}. */
@Command(name = "score", description = "Add a policy's action and its propensity to each row of a table.")
final class ScoreCommand implements Callable<Integer> {

    @Spec
    CommandSpec command = CommandSpec.create();

    @Option(
            names = "--target",
            required = true,
            paramLabel = "POLICY",
            description = "The policy: " + PolicyNames.FORMS + ".")
    String target = "";

    @Option(
            names = "--to",
            required = true,
            paramLabel = "FILE",
            description = "A file ending in .csv, .tsv, .csv.gz, .tsv.gz or .parquet. It replaces only earlier scores.")
    Path file = Path.of("");

    @Option(
            names = "--explore",
            paramLabel = "PROBABILITY",
            description = "How often to take a uniformly random action. Default: 0.")
    double exploration;

    @Option(names = "--seed", paramLabel = "S", description = "The seed of the draws. Default: 1.")
    long seed = 1;

    @Mixin
    LogOptions input = new LogOptions();

    @Override
    public Integer call() {
        ScoredRows rows = Vouch.score(input.reader(List.of(target)))
                .policy(PolicyNames.withoutLog(target))
                .exploring(exploration)
                .seed(seed)
                .run();
        if (file.toFile().length() > 0 && !hasColumns(rows.columnNames())) {
            throw new VouchException(file + " exists and holds other columns than these scores, so it is not replaced. "
                    + "Remove it, or use another name.");
        }
        rows.export(file);
        rows.notes().forEach(note -> command.commandLine().getErr().println("Note: " + note));
        rows.warnings().forEach(warning -> command.commandLine().getErr().println("Warning: " + warning));
        command.commandLine().getOut().println(rows + ". Written to " + file);
        return Main.DONE;
    }

    /** A copy is read, since nothing may replace a file that was read as a log. */
    private boolean hasColumns(List<String> names) {
        try (InputStream content = Files.newInputStream(file)) {
            return LogReader.of(file.toString(), content)
                    .undecided(Optional.empty(), Optional.of(ActionSpace.discrete(2)))
                    .cells()
                    .stream()
                    .map(Column::name)
                    .toList()
                    .equals(names);
        } catch (IOException | VouchException unreadable) {
            return false;
        }
    }
}
