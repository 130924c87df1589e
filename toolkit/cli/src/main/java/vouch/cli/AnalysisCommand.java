package vouch.cli;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Help;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A command that reads a log, applies a method to it and writes the result. */
abstract class AnalysisCommand implements Callable<Integer> {
    @Mixin
    LogOptions input = new LogOptions();

    @Mixin
    MethodOptions method = new MethodOptions();

    @Mixin
    OutputOptions output = new OutputOptions();

    /** Help that lists a command's own options before the shared ones, where picocli would put them last. */
    static Help help(CommandSpec command, Help.ColorScheme colours) {
        if (!(command.userObject() instanceof AnalysisCommand)) {
            return new Help(command, colours);
        }
        List<OptionSpec> shared = Stream.of("input", "method", "output")
                .flatMap(name -> Objects.requireNonNull(command.mixins().get(name)).options().stream())
                .toList();
        return new Help(command, colours) {
            @Override
            public Comparator<OptionSpec> createDefaultOptionSort() {
                return Comparator.comparing(
                        option -> option.usageHelp() || option.versionHelp() || shared.contains(option));
            }
        };
    }
}
