package vouch.cli;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import vouch.api.Certification;
import vouch.api.Certify;
import vouch.api.SafetyQuestion;
import vouch.api.Sensitivity;
import vouch.api.Vouch;
import vouch.core.Guarantee;
import vouch.core.InvalidLogException;
import vouch.core.VouchException;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.method.Estimator;
import vouch.policy.Policy;

/** {@code vouch certify}. */
@Command(name = "certify", description = "Test whether a policy beats a baseline. Exits with 3 if that is not shown.")
final class CertifyCommand extends AnalysisCommand {
    @Option(
            names = "--baseline",
            required = true,
            paramLabel = "NUMBER|POLICY",
            description = "What the policy must beat: a number, or a policy as for --target.")
    String baseline = "";

    @Option(
            names = {"--estimator", "--estimators"},
            paramLabel = "NAME",
            description = "Default: pdis, which for a bandit is is.")
    @Nullable
    String estimator;

    @Option(
            names = "--plan",
            paramLabel = "P",
            description = "Also forecast how many episodes would certify with this probability.")
    @Nullable
    Double plan;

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

    /** Sets the baseline and the bound of a safety test. */
    static <Q extends SafetyQuestion<Q>> Q tested(Q question, String baseline, Log log, MethodOptions method) {
        OptionalDouble number = MethodOptions.number(baseline);
        Q against = number.isPresent()
                ? question.against(number.getAsDouble())
                : question.against(baselinePolicy(baseline, log));
        return method.bound().map(against::bound).orElse(against);
    }

    private static Policy baselinePolicy(String word, Log log) {
        try {
            return PolicyNames.baseline(word, log);
        } catch (InvalidLogException e) {
            throw new VouchException(
                    "--baseline " + word + " is neither a number, such as 0.25, nor a policy. " + e.getMessage(), e);
        }
    }

    @Override
    public Integer call() {
        output.checkReport();
        Optional<Estimator> chosen = Optional.ofNullable(estimator).map(each -> method.estimator(each, input));
        LogReader reader = input.reader(Stream.concat(target.words().stream(), Stream.of(baseline))
                        .toList())
                .threads(method.run.threads);
        return stream.answer(input.files, reader, output.err(), read -> {
            Log log = input.charged(read);
            Certify question =
                    tested(method.applyTo(Vouch.certify(log)).policy(target.policy(log)), baseline, log, method);
            Certification result = chosen.map(question::with).orElse(question).run();
            Optional<Sensitivity> range = Optional.ofNullable(confounding).map(question::sensitivity);
            output.show(log.notes(), result);
            range.ifPresent(output::aside);
            if (plan != null && result.guarantee() != Guarantee.NONE) {
                output.aside(result.plan(plan));
            }
            return result.isCertified() ? Main.DONE : Main.NOT_CERTIFIED;
        });
    }
}
