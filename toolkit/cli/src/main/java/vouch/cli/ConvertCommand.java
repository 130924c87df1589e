package vouch.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import vouch.core.VouchException;
import vouch.log.Log;

/** {@code vouch convert}. */
@Command(name = "convert", description = "Check a log, and write it in another format.")
final class ConvertCommand implements Callable<Integer> {
    @Spec
    CommandSpec command = CommandSpec.create();

    @Mixin
    LogOptions source = new LogOptions();

    @Option(
            names = "--to",
            required = true,
            paramLabel = "FILE",
            description = "A new file ending in .vouch, .csv, .tsv, .csv.gz, .tsv.gz or .parquet.")
    Path target = Path.of("");

    @Override
    public Integer call() {
        if (Files.exists(target)) {
            throw new VouchException(target
                    + " exists already, and may hold what the new file would lack. Remove it, or use another name.");
        }
        Log log = source.load(List.of());
        if (target.toString().toLowerCase(Locale.ROOT).endsWith(".vouch")) {
            log.save(target);
        } else {
            log.export(target);
        }
        log.notes().forEach(note -> command.commandLine().getErr().println("Note: " + note));
        command.commandLine().getOut().println(log + ". Written to " + target);
        return Main.DONE;
    }
}
