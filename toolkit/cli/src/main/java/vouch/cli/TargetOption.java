package vouch.cli;

import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import vouch.log.Log;
import vouch.policy.Policies;
import vouch.policy.Policy;

/** The policy to judge. */
final class TargetOption {
    @Option(
            names = "--target",
            paramLabel = "POLICY",
            description = "The policy: " + PolicyNames.FORMS
                    + ". Default: the columns target_<action> or target_probability.")
    @Nullable
    String name;

    @Option(
            names = "--smooth",
            paramLabel = "BANDWIDTH",
            description = "Add normal noise of this deviation to the policy's continuous action.")
    @Nullable
    Double bandwidth;

    Policy policy(Log log) {
        Policy policy = name == null ? Policies.targetOf(log) : PolicyNames.policy(name, log);
        return bandwidth == null ? policy : Policies.smoothed(policy, bandwidth);
    }

    List<String> words() {
        return name == null ? List.of() : List.of(name);
    }
}
