package vouch.api;

import java.util.LinkedHashMap;
import java.util.Map;
import vouch.core.Parallel;
import vouch.core.Seeds;
import vouch.core.Text;
import vouch.core.internal.Check;
import vouch.estimators.Estimators;
import vouch.log.Log;
import vouch.log.Split;
import vouch.method.Problem;
import vouch.policy.Policies;
import vouch.policy.Policy;

/**
 * The question "what policy does this log teach, and is it safe?". The log is split at random by unit: one part
 * teaches, and the other tests. Without declared limits, a log of single decisions is tested by DR.
 */
public final class LearnThenCertify extends SafetyQuestion<LearnThenCertify> {

    private final Learn learn;
    private final Log log;
    private double share = 0.5;

    LearnThenCertify(Learn learn, Log log) {
        this.learn = learn;
        this.log = log;
    }

    @Override
    LearnThenCertify duplicate() {
        LearnThenCertify copy = new LearnThenCertify(learn, log);
        copy.share = share;
        copy.plan = plan;
        return copy;
    }

    /** Sets the share of the units to learn on, a half by default. */
    public LearnThenCertify learningOn(double learningShare) {
        return changed(q -> q.share = Check.properFraction(learningShare, "The share to learn on"));
    }

    /** Learns, then tests. */
    public CertifiedLearning run() {
        Problem whole = Problem.of(log.requireFeatures("Learning"), Policies.loggingPolicy(), settings);
        Split split = log.split(share, Seeds.derive(settings.seed(), "learning", 0));
        Learning learning = Parallel.limitedTo(
                settings.threads(),
                () -> learn.on(prepared(split.first())).seed(settings.seed()).run());
        Certification test = (suitsDoublyRobust(whole) ? with(Estimators.doublyRobust()) : this)
                .test(split.rest(), learning.policy());
        Map<String, String> more = new LinkedHashMap<>(learning.provenance().settings());
        more.putAll(test.provenance().settings());
        more.put("learningOn", Text.exact(share));
        Policy policy = Policies.learnedFromPartOf(log, Policies.learnedFrom(split.first(), learning.policy()));
        return new CertifiedLearning(learning, policy, test, split.rest(), whole.provenance(more));
    }

    private boolean suitsDoublyRobust(Problem whole) {
        return plan.estimator() == null
                && plan.bound() == null
                && whole.longestEpisode() == 1
                && log.actions().isDiscrete()
                && Double.isInfinite(whole.possibleReturns().low())
                && plan.baseline()
                        .policy()
                        .map(other -> other.givesDistribution()
                                || whole.withPolicy(other).isOnPolicy())
                        .orElse(true);
    }
}
