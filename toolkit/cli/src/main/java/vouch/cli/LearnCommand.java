package vouch.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import vouch.api.CertifiedLearning;
import vouch.api.Learn;
import vouch.api.LearnThenCertify;
import vouch.api.Learning;
import vouch.api.Result;
import vouch.api.Vouch;
import vouch.core.Parallel;
import vouch.core.VouchException;
import vouch.learning.PolicyTree;
import vouch.log.Log;
import vouch.method.Learner;
import vouch.method.internal.ModelFormat;
import vouch.neural.NeuralLearner;
import vouch.policy.Policy;

/** {@code vouch learn}. */
@Command(name = "learn", description = "Learn a policy. With --baseline, also test it on units that it never saw.")
final class LearnCommand extends AnalysisCommand {

    @Option(names = "--learner", paramLabel = "NAME", description = LearnerNames.FORMS + ". Default: tree:2.")
    String name = "tree:2";

    @Option(
            names = "--to",
            paramLabel = "POLICY.vouch|POLICY.onnx",
            description = "Where to write the policy, whatever the verdict.")
    @Nullable
    Path file;

    @Option(
            names = "--baseline",
            paramLabel = "NUMBER|POLICY",
            description = "What the policy must beat. Exits with 3 if that is not shown.")
    @Nullable
    String baseline;

    @Option(
            names = "--learning-share",
            paramLabel = "SHARE",
            description = "With --baseline, the share of the units to learn on. Default: 0.5.")
    double share = 0.5;

    @Option(
            names = {"--estimator", "--estimators"},
            paramLabel = "NAME",
            description = "The estimator of the test. Default: is with a declared range, and otherwise dr.")
    @Nullable
    String estimator;

    @Option(
            names = "--budget",
            paramLabel = "SHARE",
            description = "The greatest share of the rows that a tree may treat.")
    @Nullable
    Double budget;

    @Option(
            names = "--untreated",
            paramLabel = "LABEL",
            description = "The action that the budget does not count. Default: that of --baseline always:LABEL.")
    @Nullable
    String untreated;

    @Option(names = "--updates", paramLabel = "N", description = "The number of a deep learner's updates.")
    @Nullable
    Integer updates;

    @Override
    public Integer call() {
        output.checkReport();
        Optional.ofNullable(file).ifPresent(LearnCommand::checkDestination);
        Learner learner = learner();
        Log log = input.load(Stream.ofNullable(baseline).toList());
        Learn request = Vouch.learn(baseline == null ? method.withPropensities(log) : log)
                .with(learner)
                .seed(method.run.seed);
        Learn discounted = method.gamma == null ? request : request.discount(method.gamma);
        if (baseline == null) {
            Learning result = Parallel.limitedTo(method.run.threads, discounted::run);
            finish(log, result, result.policy());
            return Main.DONE;
        }
        LearnThenCertify question = CertifyCommand.tested(
                method.applyTo(discounted.thenCertify()).learningOn(share), baseline, log, method);
        CertifiedLearning result =
                (estimator == null ? question : question.with(method.estimator(estimator, input))).run();
        finish(log, result, result.policy());
        return result.isCertified() ? Main.DONE : Main.NOT_CERTIFIED;
    }

    private void finish(Log log, Result result, Policy policy) {
        if (file != null) {
            Vouch.save(policy, log, file);
            output.err().println("The policy is written to " + file + ".");
        }
        output.show(log.notes(), result);
    }

    private Learner learner() {
        Learner learner = LearnerNames.learner(name);
        if (updates != null) {
            if (!(learner instanceof NeuralLearner<?> deep)) {
                throw new VouchException("--updates is for deep learners, and " + name + " is none. Leave it out.");
            }
            learner = deep.updates(updates);
        }
        if (!(learner instanceof PolicyTree tree)) {
            if (budget != null) {
                throw new VouchException("--budget is for trees, and " + name + " is none. Use --learner tree:2.");
            }
            return learner;
        }
        PolicyTree modelled = method.valueModel().map(tree::model).orElse(tree);
        return budget == null
                ? modelled
                : modelled.budget(
                        budget,
                        Optional.ofNullable(untreated)
                                .or(() -> Optional.ofNullable(baseline).flatMap(PolicyNames::constant))
                                .orElseThrow(() -> new VouchException(
                                        "--budget needs the action that counts as untreated. Add --untreated LABEL.")));
    }

    /**
     * Refuses, before any work is done, a file that could not be written or that holds something else than a policy.
     */
    private static void checkDestination(Path file) {
        boolean onnx = ModelFormat.isOnnx(file.toString());
        if (!onnx && !file.toString().toLowerCase(Locale.ROOT).endsWith(".vouch")) {
            throw new VouchException(file + " does not name a format for a policy. End it in .vouch or .onnx.");
        }
        if (!Files.isDirectory(Objects.requireNonNullElse(file.toAbsolutePath().getParent(), file))) {
            throw new VouchException(file + " cannot be written: its folder does not exist. Make it, or name another.");
        }
        if (onnx) {
            ModelFormat.onnx();
        } else if (file.toFile().length() > 0) {
            try {
                Vouch.loadPolicy(file);
            } catch (VouchException e) {
                throw new VouchException(
                        file + " exists and is not a policy, so it is not replaced. Use another name.", e);
            }
        }
    }
}
