package vouch.api;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bound;
import vouch.core.NoEvidenceException;
import vouch.core.VouchException;
import vouch.estimators.Estimators;
import vouch.estimators.FittedModel;
import vouch.estimators.Kernel;
import vouch.estimators.ModelError;
import vouch.estimators.Models;
import vouch.estimators.Slates;
import vouch.log.Log;
import vouch.method.Estimate;
import vouch.method.Estimator;
import vouch.method.EstimatorBound;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.simulation.TransitionProbabilities;

/** The question "how good is this policy?". */
public final class Evaluate extends Question<Evaluate> {
    private final Log log;
    private @Nullable Policy policy;
    private List<Estimator> estimators = List.of();
    private @Nullable Bound bound;

    Evaluate(Log log) {
        this.log = log;
    }

    @Override
    Evaluate duplicate() {
        Evaluate copy = new Evaluate(log);
        copy.policy = policy;
        copy.estimators = estimators;
        copy.bound = bound;
        return copy;
    }

    /** Sets the policy. By default it is the one in the log's target columns. */
    public Evaluate policy(Policy candidate) {
        return changed(q -> q.policy = candidate);
    }

    /**
     * Sets the estimators. By default they are IS, WIS and DR, and for episodes also PDIS, PDWIS and WDR. A streamed
     * log gets DR and WDR only if it has q_ columns.
     */
    public Evaluate with(Estimator... chosen) {
        return with(List.of(chosen));
    }

    /** Sets the estimators. */
    public Evaluate with(List<? extends Estimator> chosen) {
        return changed(q -> q.estimators = List.copyOf(chosen));
    }

    /** Sets the bound behind the intervals. By default it is Student's t for means and the bootstrap for ratios. */
    public Evaluate bound(Bound chosen) {
        return changed(q -> q.bound = chosen);
    }

    /** Estimates the policy's value. */
    public Evaluation run() {
        Problem problem = problem();
        List<Estimator> used = !estimators.isEmpty()
                ? estimators
                : bound instanceof EstimatorBound own ? List.of(own.estimator()) : usualEstimators(problem);
        List<Estimate> estimates = estimates(problem, used);
        Map<String, String> more = new LinkedHashMap<>();
        more.put("policy", problem.policy().name());
        more.put("estimators", used.stream().map(Estimator::name).collect(Collectors.joining(", ")));
        more.put("bound", bound == null ? "default" : bound.name());
        return new Evaluation(problem, estimates, problem.provenance(more));
    }

    /** An estimator that breaks down costs only its own number. Bad input, or a fault that they all meet, is thrown. */
    private List<Estimate> estimates(Problem problem, List<Estimator> used) {
        List<Estimate> estimates = new ArrayList<>();
        List<RuntimeException> failures = new ArrayList<>();
        for (Estimator each : used) {
            try {
                estimates.add(bound == null ? problem.estimate(each) : problem.estimate(each, bound));
            } catch (RuntimeException e) {
                boolean lacking = e instanceof NoEvidenceException;
                if (e instanceof CancellationException || (e instanceof VouchException && !lacking)) {
                    throw e;
                }
                failures.add(e);
                Estimator failed = unused -> PointEstimate.none(
                        lacking
                                ? String.valueOf(e.getMessage())
                                : "It failed with " + e + ". Run it alone to see where.");
                estimates.add(problem.estimate(failed.named(each.name())));
            }
        }
        if (failures.size() == used.size()) {
            throw failures.get(0);
        }
        return List.copyOf(estimates);
    }

    /** Shows where the policy's weight lies, and how well weighting balances the features. */
    public Overlap overlap() {
        return new Overlap(problem());
    }

    /** The value's range if something unlogged moved the odds of each action by up to a factor, such as 1.5. */
    public Sensitivity sensitivity(double factor) {
        return new Sensitivity(problem(), null, factor);
    }

    /** Estimates the whole distribution of the policy's return, with its quantiles and CVaR. */
    public Returns distribution() {
        return new Returns(problem());
    }

    /**
     * Fits the policy's action values on the whole log, for use on other logs. On a bandit log they suit any policy.
     */
    public FittedModel fit(ValueModel model) {
        return FittedModel.of(problem(), model);
    }

    /** The same, by fitted Q evaluation over a regressor. */
    public FittedModel fit(Regressor regressor) {
        return fit(Models.fittedQ(regressor));
    }

    /** How wrong a model of the dynamics, such as {@code countedChances(log)}, may be where the policy goes. */
    public ModelError modelError(TransitionProbabilities model) {
        return ModelError.of(problem().unweighted(), model);
    }

    private Problem problem() {
        return Problem.of(prepared(log), policy == null ? Policies.targetOf(log) : policy, settings);
    }

    static List<Estimator> usualEstimators(Problem problem) {
        boolean episodic = problem.longestEpisode() > 1;
        if (problem.outline().isSlates()) {
            return Slates.usualFor(problem);
        }
        if (!episodic && problem.outline().hasPropensities() && !problem.hasDensity()) {
            return Stream.<Estimator>of(Kernel.kernelIs(), Kernel.kernelWis(), Kernel.kernelDr())
                    .limit(problem.isStreamed() ? 2 : 3)
                    .toList();
        }
        List<Estimator> usual = new ArrayList<>(List.of(Estimators.is(), Estimators.wis()));
        if (episodic) {
            usual.addAll(List.of(Estimators.pdis(), Estimators.pdwis()));
        }
        if (problem.policy().givesDistribution()
                && (!problem.isStreamed() || problem.outline().hasActionColumns("q"))) {
            usual.addAll(
                    episodic
                            ? List.of(Estimators.doublyRobust(), Estimators.wdr())
                            : List.of(Estimators.doublyRobust()));
        }
        return usual;
    }
}
