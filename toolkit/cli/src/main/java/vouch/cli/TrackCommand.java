package vouch.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import vouch.api.Track;
import vouch.api.Vouch;
import vouch.estimators.Assisted;
import vouch.estimators.Drift;
import vouch.log.Log;
import vouch.method.DriftEstimator;

/** {@code vouch track}. */
@Command(name = "track", description = "Estimate a policy's value in each period of a log, with intervals.")
final class TrackCommand extends AnalysisCommand {
    @Option(
            names = "--every",
            paramLabel = "UNIT|WIDTH",
            description = "hour, day, week, month, quarter or year; or a width, if the times are numbers.")
    @Nullable
    String every;

    @Option(
            names = "--estimators",
            split = ",",
            paramLabel = "NAME",
            description = "reg, diff, or any that evaluate takes.")
    List<String> estimators = new ArrayList<>();

    @Option(
            names = "--window",
            paramLabel = "N",
            description = "The earlier periods that reg and diff learn from (4), and that the others pool (0).")
    @Nullable
    Integer window;

    @Mixin
    TargetOption target = new TargetOption();

    @Override
    public Integer call() {
        output.checkReport();
        List<String> names =
                estimators.isEmpty() && (window != null || method.model != null) ? List.of("reg") : estimators;
        List<DriftEstimator> chosen = names.stream().map(this::estimator).toList();
        Log log = input.load(target.words());
        Track question =
                method.applyTo(Vouch.track(log)).policy(target.policy(log)).with(chosen);
        question = every == null ? question : question.every(every);
        output.show(
                log.notes(),
                method.bound().map(question::bound).orElse(question).run());
        return Main.DONE;
    }

    private DriftEstimator estimator(String name) {
        return switch (name.strip().toLowerCase(Locale.ROOT)) {
            case "reg" -> assisted(Drift.regressionAssisted());
            case "diff" -> assisted(Drift.difference());
            default -> Drift.slidingWindow(method.estimator(name, input), window == null ? 0 : window);
        };
    }

    private Assisted assisted(Assisted usual) {
        Assisted modelled = method.valueModel().map(usual::model).orElse(usual);
        return window == null ? modelled : modelled.window(window);
    }
}
