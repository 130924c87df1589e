package vouch.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import vouch.api.Audit;
import vouch.api.Vouch;
import vouch.bounds.Bound;
import vouch.core.VouchException;
import vouch.estimators.EstimatorNames;

/** {@code vouch audit}. */
@Command(name = "audit", description = "Measure each safety test's error rate and power where the truth is known.")
final class AuditCommand implements Callable<Integer> {
    @Option(
            names = "--bound",
            split = ",",
            paramLabel = "NAME",
            description = "Only these bounds, or default for what certify does unasked. Default: all, with "
                    + "the monitor and the searches.")
    List<String> bounds = new ArrayList<>();

    /** The parts that can be run alone. */
    enum Part {
        DECISIONS,
        ESTIMATORS
    }

    @Option(
            names = "--part",
            paramLabel = "NAME",
            description =
                    "Only decisions (compare and learn), or estimators (slates, catalogues, doses and long horizons).")
    @Nullable
    Part part;

    @Option(names = "--trials", paramLabel = "N", description = "Logs for each case. Default: 10000.")
    int trials = 10_000;

    @Mixin
    RunOptions run = new RunOptions();

    @Mixin
    OutputOptions output = new OutputOptions();

    @Override
    public Integer call() {
        output.checkReport();
        if (part != null && !bounds.isEmpty()) {
            throw new VouchException("--part audits its own defaults. Leave out --bound, or --part.");
        }
        Audit audit =
                Vouch.audit().trials(trials).delta(run.delta).seed(run.seed).threads(run.threads);
        output.show(
                List.of(),
                (part != null
                                ? (part == Part.DECISIONS ? audit.ofDecisions() : audit.ofEstimators())
                                : bounds.isEmpty()
                                        ? audit
                                        : bounds.equals(List.of("default"))
                                                ? audit.ofDefaults()
                                                : audit.of(bounds.stream()
                                                        .map(name -> EstimatorNames.bound(name, null))
                                                        .toArray(Bound[]::new)))
                        .run());
        return Main.DONE;
    }
}
