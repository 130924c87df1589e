package vouch.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import vouch.api.Select;
import vouch.api.Selection;
import vouch.api.Vouch;
import vouch.bounds.Bound;
import vouch.core.VouchException;
import vouch.log.Log;
import vouch.method.Estimator;
import vouch.method.EstimatorBound;
import vouch.selection.Selector;
import vouch.selection.Selectors;

/** {@code vouch select}. */
@Command(name = "select", description = "Rank candidates. With --baseline, also test the winner on fresh episodes.")
final class SelectCommand extends AnalysisCommand {
    @Option(
            names = "--candidates",
            required = true,
            split = ",",
            paramLabel = "POLICY",
            description = "Each is " + PolicyNames.FORMS + ".")
    List<String> candidates = new ArrayList<>();

    @Option(
            names = {"--estimators", "--estimator"},
            split = ",",
            paramLabel = "NAME",
            description = "One to rank by, or two for two stages. Default: wis, or wdr for episodes.")
    List<String> estimators = new ArrayList<>();

    @Option(
            names = "--baseline",
            paramLabel = "NUMBER|POLICY",
            description = "What the winner must beat. Without it, --bound ranks by that lower bound.")
    @Nullable
    String baseline;

    @Override
    public Integer call() {
        output.checkReport();
        Optional<Selector> selector = selector();
        Log log = input.load(
                Stream.concat(candidates.stream(), Stream.ofNullable(baseline)).toList());
        Select question = method.applyTo(Vouch.select(log))
                .among(candidates.stream()
                        .map(word -> PolicyNames.policy(word, log))
                        .toList());
        Select ranked = selector.map(question::by).orElse(question);
        Selection result = baseline == null
                ? ranked.run()
                : CertifyCommand.tested(ranked.thenCertify(), baseline, log, method)
                        .run();
        output.show(log.notes(), result);
        return baseline == null || result.isCertified() ? Main.DONE : Main.NOT_CERTIFIED;
    }

    private Optional<Selector> selector() {
        if (estimators.size() > 2) {
            throw new VouchException("select got " + estimators.size()
                    + " estimators. Give one to rank by, or two for two-stage selection.");
        }
        Optional<Bound> bound = baseline == null ? method.bound() : Optional.empty();
        if (estimators.isEmpty() && bound.orElse(null) instanceof EstimatorBound own) {
            return Optional.of(Selectors.lowerBound(own.estimator(), own));
        }
        List<String> names = !estimators.isEmpty()
                ? estimators
                : method.model != null ? List.of("wdr") : bound.isPresent() ? List.of("pdis") : List.of();
        List<Estimator> chosen =
                names.stream().map(each -> method.estimator(each, input)).toList();
        if (chosen.isEmpty()) {
            return Optional.empty();
        }
        Estimator last = chosen.get(chosen.size() - 1);
        Selector deciding =
                bound.map(each -> Selectors.lowerBound(last, each)).orElseGet(() -> Selectors.highest(last));
        return Optional.of(
                chosen.size() == 1 ? deciding : Selectors.twoStage(Selectors.highest(chosen.get(0)), deciding));
    }
}
