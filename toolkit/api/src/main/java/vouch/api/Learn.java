package vouch.api;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import vouch.core.Provenance;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.core.internal.Version;
import vouch.log.Log;
import vouch.method.Learned;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.internal.Assumptions;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.simulation.Environment;

/** The request "learn me a policy". Each method returns a changed copy. */
public final class Learn {
    private final Lesson lesson;
    private final @Nullable Learner learner;

    /** The log as it was given, with its sampling weights. */
    private final @Nullable Log given;

    Learn(Lesson lesson, @Nullable Learner learner, @Nullable Log given) {
        this.given = given;
        this.lesson = lesson;
        this.learner = learner;
    }

    /** Sets the learner, such as {@code iql()}. */
    public Learn with(Learner chosen) {
        return new Learn(lesson, chosen, given);
    }

    /** Sets the discount γ. By default it is the log's or the environment's if that is below 1, and otherwise 0.99. */
    public Learn discount(double gamma) {
        return new Learn(lesson.discount(gamma), learner, given);
    }

    /** Sets the seed of every random choice, 1 by default. */
    public Learn seed(long seed) {
        return new Learn(lesson.seed(seed), learner, given);
    }

    /**
     * Keeps the progress in a file, and resumes from it if it exists. A resumed run ends as an unbroken one would.
     * Asking for more updates continues a finished one.
     */
    public Learn checkpoint(Path file) {
        return new Learn(lesson.checkpoint(file), learner, given);
    }

    /** Adds the curve "score": the policy's mean return in an environment, about ten times. It changes no result. */
    public Learn watch(Environment environment, int episodes) {
        Check.atLeast(1, episodes, "The number of episodes");
        return watch(policy -> environment.returns(policy, episodes, 0).mean());
    }

    /** The same with a score of your own. */
    public Learn watch(ToDoubleFunction<Policy> score) {
        return new Learn(lesson.score(score), learner, given);
    }

    /** Goes on to test the policy, on units that it did not learn from. */
    public LearnThenCertify thenCertify() {
        if (given == null) {
            throw new VouchException("A safety test needs a log. In an environment, use Vouch.measure.");
        }
        return new LearnThenCertify(this, given).seed(lesson.seed());
    }

    Learn on(Log part) {
        return new Learn(lesson.on(part), learner, part);
    }

    /** Learns. */
    public Learning run() {
        if (learner == null) {
            throw new VouchException("There is no learner. Name one with with(...), such as with(iql()).");
        }
        Map<String, String> settings = new LinkedHashMap<>();
        settings.put("learner", learner.name());
        settings.putAll(learner.settings());
        settings.put("discount", Text.exact(lesson.discount()));
        Learned learned = learner.learn(lesson);
        return new Learning(
                learned,
                lesson.log()
                        .map(log -> Policies.learnedFrom(log, learned.policy()))
                        .orElse(learned.policy()),
                lesson.log().isPresent(),
                new Provenance(lesson.source(), lesson.fingerprint(), settings, lesson.seed(), Version.current()),
                lesson.log().map(Log::notes).orElse(List.of()),
                lesson.log().map(Log::features).orElse(List.of()),
                lesson.log().map(Learn::imbalance).orElse(List.of()));
    }

    /** The warning of features that depend on the action, where propensities can show that. */
    private static List<String> imbalance(Log log) {
        if (!log.hasPropensities() || !log.actions().isDiscrete() || log.imaginedEpisodes() == log.episodes()) {
            return List.of();
        }
        List<String> failed = Problem.of(log.real(), Policies.uniform(), Settings.defaults())
                .diagnostics()
                .unbalancedFeatures();
        return failed.isEmpty()
                ? List.of()
                : List.of(Assumptions.unbalanced(log, failed).toString());
    }

    @Override
    public String toString() {
        return "Learn: a request that has not been run yet. Add .run() to learn.";
    }
}
