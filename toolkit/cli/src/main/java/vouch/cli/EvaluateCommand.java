package vouch.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import vouch.api.Evaluate;
import vouch.api.Sensitivity;
import vouch.api.Vouch;
import vouch.bounds.Bound;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Estimator;
import vouch.method.EstimatorBound;

/** {@code vouch evaluate}. */
@Command(name = "evaluate", description = "Estimate a policy's value, with intervals.")
final class EvaluateCommand extends AnalysisCommand {
    @Option(
            names = "--estimators",
            split = ",",
            paramLabel = "NAME",
            description = "Such as is,wis,switch:2. See ./vouch list.")
    List<String> estimators = new ArrayList<>();

    @Option(
            names = "--confounding",
            paramLabel = "FACTOR",
            description = "Also give the range under hidden confounding that moves the odds by up to this factor.")
    @Nullable
    Double confounding;

    @Mixin
    TargetOption target = new TargetOption();

    @Mixin
    StreamOption stream = new StreamOption();

    @Override
    public Integer call() {
        output.checkReport();
        Optional<Bound> bound = method.bound();
        boolean brought = bound.filter(EstimatorBound.class::isInstance).isPresent();
        List<String> names = estimators.isEmpty() && input.items().isPresent() && !brought
                ? List.of("is", "mips", "wmips", "offcem")
                : estimators.isEmpty() && method.model != null && !brought
                        ? List.of("is", "wis", "dm", "dr", "wdr")
                        : estimators;
        List<Estimator> chosen =
                names.stream().map(each -> method.estimator(each, input)).toList();
        LogReader reader = input.reader(target.words()).threads(method.run.threads);
        return stream.answer(input.files, reader, output.err(), read -> {
            Log log = input.charged(read);
            Evaluate question = method.applyTo(Vouch.evaluate(log))
                    .policy(target.policy(log))
                    .with(chosen);
            Optional<Sensitivity> range = Optional.ofNullable(confounding).map(question::sensitivity);
            output.show(log.notes(), bound.map(question::bound).orElse(question).run());
            range.ifPresent(output::aside);
            return Main.DONE;
        });
    }
}
