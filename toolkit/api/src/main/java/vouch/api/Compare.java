package vouch.api;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bound;
import vouch.core.NoEvidenceException;
import vouch.core.Obstacle;
import vouch.core.Range;
import vouch.core.Reason;
import vouch.core.internal.WholeLogNeeded;
import vouch.estimators.Estimators;
import vouch.estimators.Kernel;
import vouch.estimators.Slates;
import vouch.log.Log;
import vouch.method.Estimator;
import vouch.method.EstimatorBound;
import vouch.method.Gain;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.internal.Assumptions;
import vouch.method.internal.Balance;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.safety.Baseline;
import vouch.safety.Guardrail;
import vouch.safety.MarginalSensitivity;

/** The question "by how much is this policy better than that one, and for whom?". */
public final class Compare extends Question<Compare> {

    /** A further outcome, or the ratio of two, with its limit if it has one. */
    private record Metric(
            String outcome,
            @Nullable String denominator,
            @Nullable Guardrail guardrail) {}

    private final Log log;
    private @Nullable Policy policy;
    private Policy baseline = Policies.loggingPolicy();
    private @Nullable Estimator estimator;
    private @Nullable Bound bound;
    private List<Metric> metrics = List.of();
    private List<String> columns = List.of();
    private double confounding = Sensitivity.USUAL_STRENGTH;

    Compare(Log log) {
        this.log = log;
    }

    @Override
    Compare duplicate() {
        Compare copy = new Compare(log);
        copy.policy = policy;
        copy.baseline = baseline;
        copy.estimator = estimator;
        copy.bound = bound;
        copy.metrics = metrics;
        copy.columns = columns;
        copy.confounding = confounding;
        return copy;
    }

    /** Sets the policy. By default it is the one in the log's target columns. */
    public Compare policy(Policy candidate) {
        return changed(q -> q.policy = candidate);
    }

    /** Sets the baseline, which by default is the logging policy. */
    public Compare against(Policy other) {
        return changed(q -> q.baseline = other);
    }

    /**
     * Sets the estimator. By default it is importance sampling where the declared limits allow a finite-sample
     * interval. Otherwise it is DR if the log has features, and else self-normalised, which for an A/B test is the
     * difference in means.
     */
    public Compare with(Estimator chosen) {
        return changed(q -> q.estimator = chosen);
    }

    /** Sets the bound behind the reward's intervals. {@link Gain} describes the default. */
    public Compare bound(Bound chosen) {
        return changed(q -> q.bound = chosen);
    }

    private Compare adding(Stream<Metric> more) {
        List<Metric> all = Stream.concat(metrics.stream(), more).distinct().toList();
        return changed(q -> q.metrics = all);
    }

    /** Also reports the change in these outcomes of the log. They share one δ with the ratios and guardrails. */
    public Compare outcomes(String... names) {
        return adding(Stream.of(names).map(name -> new Metric(name, null, null)));
    }

    /** Also reports the change in one outcome's total over another's, such as spend for each order. */
    public Compare ratio(String numerator, String denominator) {
        return adding(Stream.of(new Metric(numerator, denominator, null)));
    }

    /** Also holds outcomes to limits, such as {@code mayFall("spend", 0.02)}. */
    public Compare guardrails(Guardrail... limits) {
        return adding(Stream.of(limits).map(limit -> new Metric(limit.outcome(), null, limit)));
    }

    /**
     * Also reports the gain for each value of these columns, which must have been known before the action. Numbers with
     * over a dozen values are cut at their quartiles. All the segments share one δ.
     */
    public Compare by(String... names) {
        return changed(q -> q.columns = Stream.of(names).distinct().toList());
    }

    /** Sets the strength of hidden confounding at which the result gives the gain's range, 1.5 by default. */
    public Compare confounding(double strength) {
        return changed(q -> q.confounding = Sensitivity.checked(strength));
    }

    /** Compares the two policies. */
    public PolicyComparison run() {
        Problem problem = problem();
        if (problem.isStreamed() && !(metrics.isEmpty() && columns.isEmpty())) {
            throw new WholeLogNeeded("A comparison by segment or of further outcomes", log.source());
        }
        Gain gain = gain(problem, bound);
        Map<String, String> more = new LinkedHashMap<>();
        more.put("policy", problem.policy().name());
        more.put("baseline", baseline.name());
        more.put("estimator", gain.estimate().estimator());
        more.put("bound", gain.estimate().bound().orElse("none"));
        if (!columns.isEmpty()) {
            more.put("segments", String.join(", ", columns));
        }
        return new PolicyComparison(
                problem,
                baseline,
                gain,
                changes(problem),
                segments(problem, gain),
                problem.isStreamed() || !problem.hasWeights() || problem.isOnPolicy() ? null : new Overlap(problem),
                sensitivity(problem, gain),
                problem.provenance(more));
    }

    /** Forecasts the exploration and the rows with which a next log would decide, with a probability such as 0.8. */
    public ExplorationPlan plan(double power) {
        return new ExplorationPlan(problem(), baseline, baseline, power, OptionalDouble.empty());
    }

    private Problem problem() {
        return Problem.of(prepared(log), policy == null ? Policies.targetOf(log) : policy, settings);
    }

    private @Nullable Sensitivity sensitivity(Problem problem, Gain gain) {
        if (problem.isStreamed()
                || problem.isOnPolicy()
                || !MarginalSensitivity.suits(problem)
                || !gain.estimate().hasValue()) {
            return null;
        }
        try {
            return new Sensitivity(problem, Baseline.of(baseline), confounding);
        } catch (NoEvidenceException noRowsToWeigh) {
            return null;
        }
    }

    private Gain gain(Problem problem, @Nullable Bound asked) {
        return Gain.of(problem, baseline, estimator != null ? estimator : usual(problem, asked), asked);
    }

    private Estimator usual(Problem problem, @Nullable Bound asked) {
        if (asked instanceof EstimatorBound own) {
            return own.estimator();
        }
        if (!problem.hasDensity() && problem.longestEpisode() == 1) {
            return Kernel.kernelWis();
        }
        boolean modelled = problem.policy().givesDistribution()
                && (baseline.givesDistribution() || problem.withPolicy(baseline).isOnPolicy())
                && !problem.isStreamed();
        if (modelled && needsDoublyRobust(problem.outline())) {
            return Estimators.doublyRobust();
        }
        if (asked == null ? Gain.hasLimits(problem) : asked.needs() != Bound.Needs.NOTHING) {
            return SafetyQuestion.importanceSampling(problem);
        }
        if (log.isSlates()) {
            return Slates.slateWis();
        }
        boolean episodic = problem.longestEpisode() > 1;
        if (modelled && !log.features().isEmpty() && problem.log().units() > settings.folds()) {
            return episodic ? Estimators.wdr() : Estimators.doublyRobust();
        }
        return episodic ? Estimators.pdwis() : Estimators.wis();
    }

    private List<PolicyComparison.Change> changes(Problem problem) {
        Settings shared = settings.delta(settings.delta() / Math.max(1, metrics.size()))
                .rewards(Range.ALL)
                .returns(Range.ALL);
        Function<String, Gain> of =
                outcome -> gain(Problem.of(problem.log().withReward(outcome), problem.policy(), shared), null);
        List<PolicyComparison.Change> changes = new ArrayList<>();
        for (Metric metric : metrics) {
            Log own = problem.log().withReward(metric.outcome);
            Gain gain = of.apply(metric.outcome);
            changes.add(
                    metric.denominator == null
                            ? PolicyComparison.Change.of(own.rewardName(), gain, own.asLogged(1), metric.guardrail)
                            : PolicyComparison.Change.of(
                                    own.rewardName() + " per "
                                            + log.column(metric.denominator).name(),
                                    gain.per(of.apply(metric.denominator)),
                                    1,
                                    null));
        }
        return changes;
    }

    private List<PolicyComparison.Segment> segments(Problem problem, Gain whole) {
        List<Segments.Part> parts = columns.stream()
                .flatMap(column -> Segments.of(problem.log(), column, columns.size() > 1).stream())
                .toList();
        List<String> unbalanced = parts.isEmpty() || !problem.hasWeights()
                ? List.of()
                : Balance.of(
                                problem,
                                parts.stream()
                                        .map(Segments.Part::column)
                                        .distinct()
                                        .toList())
                        .unbalanced();
        Problem shared = problem.withDelta(settings.delta() / Math.max(1, parts.size()));
        List<PolicyComparison.Segment> segments = new ArrayList<>();
        for (Segments.Part part : parts) {
            Gain gain = gain(shared.onStretch(problem.log().select(part.episodes())), bound);
            Optional<Obstacle> obstacle = unbalanced.contains(part.column())
                    ? Optional.of(Assumptions.unbalanced(problem.log(), List.of(part.column())))
                    : whole.estimate().obstacle().filter(found -> found.reason() != Reason.NO_SUPPORT);
            segments.add(new PolicyComparison.Segment(
                    part.name(),
                    part.column(),
                    part.episodes().length,
                    obstacle.map(gain::voidedBy).orElse(gain)));
        }
        return segments;
    }
}
