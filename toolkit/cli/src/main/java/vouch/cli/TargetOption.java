package vouch.cli;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import vouch.log.Log;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** The policy to judge. */
final class TargetOption {
    @Option(
            names = "--target",
            paramLabel = "uniform|logging|PREFIX",
            description = "The policy. Default: the columns target_<action> or target_probability.")
    @Nullable
    String name;

    /** The policy that a word on the command line stands for. A log's own columns come before the two fixed names. */
    static Policy policy(String word, Log log) {
        if (log.hasActionColumns(word)) {
            return Policies.fromColumns(word);
        }
        return switch (word.toLowerCase(Locale.ROOT)) {
            case "uniform" -> Policies.uniform();
            case "logging" -> Policies.loggingPolicy();
            default ->
                log.hasColumn(word + "_probability")
                        ? Policies.fromProbabilityColumn(word + "_probability").named(word)
                        : checked(word, log);
        };
    }

    private static Policy checked(String prefix, Log log) {
        log.actionColumns(prefix);
        return Policies.fromColumns(prefix);
    }

    Policy policy(Log log) {
        return name == null ? Policies.targetOf(log) : policy(name, log);
    }

    List<String> prefixes() {
        return name == null ? List.of() : List.of(name);
    }
}
