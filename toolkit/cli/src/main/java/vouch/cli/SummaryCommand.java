package vouch.cli;

import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import vouch.api.Vouch;
import vouch.log.Log;

/** {@code vouch summary}. */
@Command(name = "summary", description = "Show what a log holds, and whatever looks wrong with it.")
final class SummaryCommand implements Callable<Integer> {
    @Mixin
    LogOptions source = new LogOptions();

    @Mixin
    OutputOptions output = new OutputOptions();

    @Override
    public Integer call() {
        output.checkReport();
        Log log = source.load(List.of());
        output.show(log.notes(), Vouch.summarise(log));
        return Main.DONE;
    }
}
