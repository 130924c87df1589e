package vouch.cli;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import vouch.api.Compare;
import vouch.api.ExplorationPlan;
import vouch.api.PolicyComparison;
import vouch.api.Vouch;
import vouch.core.VouchException;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.safety.Guardrail;
import vouch.safety.Improvers;

/** {@code vouch compare}. */
@Command(name = "compare", description = "Tell by how much a policy is better than a baseline, and for whom.")
final class CompareCommand extends AnalysisCommand {

    @Option(names = "--baseline", paramLabel = "POLICY", description = "A policy as for --target. Default: logging.")
    String baseline = "logging";

    @Option(
            names = "--by",
            split = ",",
            paramLabel = "COLUMN",
            description = "Also compare within each value of these columns.")
    List<String> by = new ArrayList<>();

    @Option(names = "--outcomes", split = ",", paramLabel = "COLUMN", description = "Also compare these outcomes.")
    List<String> outcomes = new ArrayList<>();

    @Option(
            names = "--ratio",
            paramLabel = "COLUMN/COLUMN",
            description = "Also compare one outcome's total over another's. Repeatable.")
    List<String> ratios = new ArrayList<>();

    @Option(
            names = "--may-fall",
            paramLabel = "COLUMN=SHARE",
            description = "A guardrail, such as spend=0.02. Repeatable.")
    Map<String, Double> floors = new LinkedHashMap<>();

    @Option(
            names = "--may-rise",
            paramLabel = "COLUMN=SHARE",
            description = "A guardrail, such as returns=0.1. Repeatable.")
    Map<String, Double> ceilings = new LinkedHashMap<>();

    @Option(
            names = {"--estimator", "--estimators"},
            paramLabel = "NAME",
            description = "Default: is with a declared range, dr with features, and otherwise wis.")
    @Nullable
    String estimator;

    @Option(
            names = "--confounding",
            paramLabel = "FACTOR",
            description = "Give the gain's range under hidden confounding this strong. Default: 1.5.")
    @Nullable
    Double confounding;

    @Option(
            names = "--plan",
            paramLabel = "PROBABILITY",
            description = "Also forecast the exploration and the rows that would decide with this probability.")
    @Nullable
    Double plan;

    @Option(names = "--detect", paramLabel = "GAIN", description = "The gain to plan for. Default: the estimated one.")
    @Nullable
    Double detect;

    @Mixin
    TargetOption target = new TargetOption();

    @Mixin
    StreamOption stream = new StreamOption();

    @Override
    public Integer call() {
        output.checkReport();
        if (MethodOptions.number(baseline).isPresent()) {
            throw new VouchException("compare needs a policy as --baseline, such as always:" + baseline
                    + ". To test against a number, use certify.");
        }
        List<List<String>> pairs = ratios.stream().map(CompareCommand::pair).toList();
        String[] further = Stream.of(
                        outcomes,
                        floors.keySet(),
                        ceilings.keySet(),
                        pairs.stream().flatMap(List::stream).toList())
                .flatMap(Collection::stream)
                .toArray(String[]::new);
        LogReader plain = input.reader(
                        Stream.concat(target.words().stream(), Stream.of(baseline))
                                .toList(),
                        by)
                .threads(method.run.threads);
        return stream.answer(input.files, further.length == 0 ? plain : plain.outcomes(further), output.err(), read -> {
            Log log = input.charged(read);
            Compare question = question(log, pairs);
            PolicyComparison result = question.run();
            Optional<ExplorationPlan> forecast = Optional.ofNullable(plan)
                    .or(() -> Optional.ofNullable(detect).map(any -> 0.8))
                    .map(question::plan)
                    .map(made -> detect == null ? made : made.detecting(detect));
            output.show(log.notes(), result);
            forecast.ifPresent(output::aside);
            return Main.DONE;
        });
    }

    private Compare question(Log log, List<List<String>> pairs) {
        Compare question = method.applyTo(Vouch.compare(log))
                .policy(target.policy(log))
                .against(PolicyNames.baseline(baseline, log))
                .guardrails(Stream.concat(
                                floors.entrySet().stream()
                                        .map(each -> Improvers.mayFall(each.getKey(), each.getValue())),
                                ceilings.entrySet().stream()
                                        .map(each -> Improvers.mayRise(each.getKey(), each.getValue())))
                        .toArray(Guardrail[]::new))
                .outcomes(outcomes.toArray(String[]::new))
                .by(by.toArray(String[]::new));
        for (List<String> pair : pairs) {
            question = question.ratio(pair.get(0), pair.get(1));
        }
        String named = estimator == null && method.model != null ? "dr" : estimator;
        question = named == null ? question : question.with(method.estimator(named, input));
        question = confounding == null ? question : question.confounding(confounding);
        return method.bound().map(question::bound).orElse(question);
    }

    private static List<String> pair(String ratio) {
        List<String> names = Stream.of(ratio.split("/", -1)).map(String::strip).toList();
        if (names.size() != 2 || names.contains("")) {
            throw new VouchException(
                    "--ratio " + ratio + " does not name two columns. Write it like --ratio spend/orders.");
        }
        return names;
    }
}
