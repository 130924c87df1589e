package vouch.estimators;

import java.util.OptionalDouble;
import java.util.function.Supplier;
import vouch.core.NoEvidenceException;
import vouch.core.internal.Check;
import vouch.estimators.internal.auto.ErrorForest;
import vouch.estimators.internal.behaviour.PathRegression;
import vouch.estimators.internal.values.ActionValues;
import vouch.estimators.internal.values.DefaultModel;
import vouch.estimators.internal.values.FittedQ;
import vouch.estimators.internal.values.ModelBased;
import vouch.estimators.internal.weighted.DoublyRobust;
import vouch.estimators.internal.weighted.EmpiricalLikelihood;
import vouch.estimators.internal.weighted.ImportanceSampling;
import vouch.estimators.internal.weighted.Magic;
import vouch.estimators.internal.weighted.Shrinkage;
import vouch.estimators.internal.weighted.WeightedForm;
import vouch.method.BehaviourModel;
import vouch.method.Estimator;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.simulation.DynamicsLearner;
import vouch.simulation.Endogenous;
import vouch.simulation.ModelEnvironment;
import vouch.simulation.TransitionProbabilities;
import vouch.simulation.internal.RolloutLimits;

/**
 * The built-in estimators.
 *
 * <p>In the formulas, w_t is the product of an episode's ratios π/μ up to step t, W the last of them, u_t is w_t
 * divided by its sum over the episodes, and G the discounted return. q_t is a model's value of the logged action and
 * v_t its mean under π. An episode that has ended keeps its last weight and earns nothing.
 *
 * <p>All assume independent units from a world that has not changed, and that the state holds whatever drove the
 * logged actions. Weights also need true propensities, and a logging policy that could take every action that π takes.
 * A model used alone must be right wherever π goes.
 *
 * <p>Without a model, those that need one use the log's {@code q_<action>} columns, or else cross-fit counts for
 * discrete states, logistic regression for a bandit's 0 or 1 rewards, and linear regression otherwise.
 */
public final class Estimators {
    private Estimators() {}

    /**
     * Importance sampling: mean(W G). Unbiased; its variance can grow exponentially with the horizon. It and its
     * weighted form are in Precup, Sutton and Singh (2000), "Eligibility Traces for Off-Policy Policy Evaluation".
     */
    public static Estimator is() {
        return weighted("is", problem -> ImportanceSampling.estimate(problem, WeightedForm.WHOLE_EPISODES));
    }

    /** Weighted importance sampling: Σ W G / Σ W. Consistent, and always within the range of the logged returns. */
    public static Estimator wis() {
        return weighted("wis", problem -> ImportanceSampling.weighted(problem, WeightedForm.WHOLE_EPISODES));
    }

    /**
     * Per-decision importance sampling: mean(Σ γ^t w_t r_t). Unbiased. Precup, Sutton and Singh (2000), "Eligibility
     * Traces for Off-Policy Policy Evaluation".
     */
    public static Estimator pdis() {
        return weighted("pdis", problem -> ImportanceSampling.estimate(problem, WeightedForm.PER_DECISION));
    }

    /** Per-decision weighted importance sampling: the sum over episodes of Σ γ^t u_t r_t. Consistent. */
    public static Estimator pdwis() {
        return weighted("pdwis", problem -> ImportanceSampling.weighted(problem, WeightedForm.PER_DECISION));
    }

    /** The direct method with the default model. */
    public static Estimator directMethod() {
        return directMethod(DefaultModel.READY_OR_FITTED);
    }

    /** The direct method over a regressor. */
    public static Estimator directMethod(Regressor regressor) {
        return directMethod(Models.fittedQ(regressor));
    }

    /**
     * The direct method: mean(v_0), cross-fitted. Its error is the model's, which is unknown, so it has no interval.
     * Dudík, Langford and Li (2011), "Doubly Robust Policy Evaluation and Learning".
     */
    public static Estimator directMethod(ValueModel model) {
        return weighted(label("dm", model), problem -> ActionValues.meanStart(problem, model));
    }

    /** Doubly robust with the default model. */
    public static Estimator doublyRobust() {
        return doublyRobust(DefaultModel.READY_OR_FITTED);
    }

    /** Doubly robust over a regressor. */
    public static Estimator doublyRobust(Regressor regressor) {
        return doublyRobust(Models.fittedQ(regressor));
    }

    /**
     * Doubly robust: mean(v_0 + Σ γ^t w_t (r_t − q_t + γ v_(t+1))). Unbiased whatever the model, and less noisy the
     * better it is. Jiang and Li (2016), "Doubly Robust Off-policy Value Evaluation for Reinforcement Learning".
     */
    public static Estimator doublyRobust(ValueModel model) {
        return weighted(label("dr", model), problem -> DoublyRobust.estimate(problem, model));
    }

    /** Short for {@link #doublyRobust()}, as results name it. */
    public static Estimator dr() {
        return doublyRobust();
    }

    /** Short for {@link #doublyRobust(Regressor)}. */
    public static Estimator dr(Regressor regressor) {
        return doublyRobust(regressor);
    }

    /** Short for {@link #doublyRobust(ValueModel)}. */
    public static Estimator dr(ValueModel model) {
        return doublyRobust(model);
    }

    /** Weighted doubly robust with the default model. */
    public static Estimator wdr() {
        return wdr(DefaultModel.READY_OR_FITTED);
    }

    /** Weighted doubly robust over a regressor. */
    public static Estimator wdr(Regressor regressor) {
        return wdr(Models.fittedQ(regressor));
    }

    /**
     * Weighted doubly robust: doubly robust with u_t in place of w_t / n. Consistent. Thomas and Brunskill (2016),
     * "Data-Efficient Off-Policy Policy Evaluation for Reinforcement Learning".
     */
    public static Estimator wdr(ValueModel model) {
        return weighted(label("wdr", model), problem -> DoublyRobust.weighted(problem, model));
    }

    /**
     * More robust doubly robust: doubly robust over {@link Models#leastVariance()}, cross-fitted. To change that
     * model's settings, or for the weighted form, give it to {@code doublyRobust} or {@code wdr}.
     */
    public static Estimator mrdr() {
        return doublyRobust(Models.leastVariance()).named("mrdr");
    }

    /** MAGIC with the default model. */
    public static Estimator magic() {
        return magic(DefaultModel.READY_OR_FITTED);
    }

    /** MAGIC over a regressor. */
    public static Estimator magic(Regressor regressor) {
        return magic(Models.fittedQ(regressor));
    }

    /**
     * MAGIC, from the same paper as WDR: the blend of least estimated squared error among returns that use weights for
     * the first j steps and the model after them. Each return's bias is taken to be its distance from a 90% bootstrap
     * interval around WDR. Episodes over 25 steps use 26 evenly spaced j. The interval treats the blend as fixed, and
     * carries no guarantee.
     */
    public static Estimator magic(ValueModel model) {
        return named(label("magic", model), problem -> new Magic(problem, WeightedForm.doublyRobust(model)).estimate());
    }

    /** Fitted Q evaluation: tabular and exact for discrete states, and otherwise linear or logistic. */
    public static Estimator fqe() {
        return fqe(DefaultModel.FITTED);
    }

    /** Fitted Q evaluation over a regressor. */
    public static Estimator fqe(Regressor regressor) {
        return fqe(Models.fittedQ(regressor));
    }

    /**
     * Fitted Q evaluation: mean(v_0) from one fit on the whole log. It needs no propensities and has no interval. Its
     * details say whether it converged. {@link Models#fittedQ(Regressor, int)} has the iteration and the paper.
     */
    public static Estimator fqe(ValueModel asked) {
        return named(label("fqe", asked), problem -> FittedQ.estimate(problem, DefaultModel.resolve(asked, problem)));
    }

    /** The policy's exact value in the count-based model of the log. See {@link Models#counts()}. */
    public static Estimator countModel() {
        return fqe(Models.counts()).named("model");
    }

    /**
     * Model-based evaluation: learn the dynamics from the log, and average 200 episodes of the policy in them. Its
     * error is the model's, so it has no interval. The details give the standard error of the simulation alone.
     */
    public static Estimator modelBased(DynamicsLearner learner) {
        return modelBased(learner, 200);
    }

    /** The same with another number of simulated episodes. */
    public static Estimator modelBased(DynamicsLearner learner, int episodes) {
        return modelBased(learner, episodes, RolloutLimits.USUAL_MARGIN);
    }

    /** The same with another {@linkplain ModelEnvironment#withMargin margin}, beyond which episodes are cut. */
    public static Estimator modelBased(DynamicsLearner learner, int episodes, double margin) {
        RolloutLimits.margin(margin);
        Check.atLeast(2, episodes, "The number of episodes");
        return named(
                "model(" + learner.name() + ")",
                problem -> ModelBased.estimate(
                                problem,
                                learner.fit(
                                                problem.log().requireFeatures("A model of the dynamics"),
                                                problem.settings().seed())
                                        .environment(problem.log())
                                        .withMargin(margin),
                                episodes)
                        .usingFeatures());
    }

    /** The same in a model that is fitted already, which can serve many policies and have a given rule for ending. */
    public static Estimator modelBased(ModelEnvironment model, int episodes) {
        Check.atLeast(2, episodes, "The number of episodes");
        return named("model(" + model.model().name() + ")", problem -> ModelBased.estimate(problem, model, episodes));
    }

    /** Stationary-ratio estimation, which weighs single transitions and needs no propensities. */
    public static Dice dice() {
        return Dice.plain();
    }

    /** Chooses among 21 estimators for a bandit log, by the forest that comes with Vouch, and says which it chose. */
    public static AutoOpe auto() {
        return new AutoOpe(ErrorForest.SHIPPED, null);
    }

    /** Importance sampling with W replaced by min(W, λ). Ionides (2008), "Truncated Importance Sampling". */
    public static ShrunkEstimator clippedIs() {
        return new ShrunkEstimator("clipped-is", Shrinkage.CLIP, WeightedForm.WHOLE_EPISODES);
    }

    /**
     * Importance sampling with W replaced by W / (1 − λ + λW), for λ from 0 to 1. Metelli, Russo and Restelli (2021),
     * "Subgaussian and Differentiable Importance Sampling for Off-Policy Evaluation and Learning".
     */
    public static ShrunkEstimator subGaussianIs() {
        return new ShrunkEstimator("subgaussian-is", Shrinkage.SUB_GAUSSIAN, WeightedForm.WHOLE_EPISODES);
    }

    /** Clipped doubly robust with the default model. */
    public static ShrunkEstimator clippedDr() {
        return clippedDr(DefaultModel.READY_OR_FITTED);
    }

    /** Clipped doubly robust over a regressor. */
    public static ShrunkEstimator clippedDr(Regressor regressor) {
        return clippedDr(Models.fittedQ(regressor));
    }

    /** Doubly robust with w replaced by min(w, λ). */
    public static ShrunkEstimator clippedDr(ValueModel model) {
        return shrunk("clipped-dr", Shrinkage.CLIP, model);
    }

    /** The switch estimator with the default model. */
    public static ShrunkEstimator switchDr() {
        return switchDr(DefaultModel.READY_OR_FITTED);
    }

    /** The switch estimator over a regressor. */
    public static ShrunkEstimator switchDr(Regressor regressor) {
        return switchDr(Models.fittedQ(regressor));
    }

    /**
     * Doubly robust where w is at most λ, and the model alone elsewhere. Wang, Agarwal and Dudík (2017), "Optimal and
     * Adaptive Off-policy Evaluation in Contextual Bandits".
     */
    public static ShrunkEstimator switchDr(ValueModel model) {
        return shrunk("switch", Shrinkage.SWITCH, model);
    }

    /** DRos with the default model. */
    public static ShrunkEstimator dros() {
        return dros(DefaultModel.READY_OR_FITTED);
    }

    /** DRos over a regressor. */
    public static ShrunkEstimator dros(Regressor regressor) {
        return dros(Models.fittedQ(regressor));
    }

    /**
     * Doubly robust with w replaced by λw / (w² + λ). Su, Dimakopoulou, Krishnamurthy and Dudík (2020), "Doubly robust
     * off-policy evaluation with shrinkage".
     */
    public static ShrunkEstimator dros(ValueModel model) {
        return shrunk("dros", Shrinkage.OPTIMISTIC, model);
    }

    /** Sub-Gaussian doubly robust with the default model. */
    public static ShrunkEstimator subGaussianDr() {
        return subGaussianDr(DefaultModel.READY_OR_FITTED);
    }

    /** Sub-Gaussian doubly robust over a regressor. */
    public static ShrunkEstimator subGaussianDr(Regressor regressor) {
        return subGaussianDr(Models.fittedQ(regressor));
    }

    /** Doubly robust with w replaced by w / (1 − λ + λw), for λ from 0 to 1. */
    public static ShrunkEstimator subGaussianDr(ValueModel model) {
        return shrunk("subgaussian-dr", Shrinkage.SUB_GAUSSIAN, model);
    }

    /**
     * Empirical likelihood: the value under the most likely distribution of episodes whose weights average 1. Mass left
     * for episodes that the log lacks earns the log's mean return. It uses the declared largest weight if there is one,
     * and brings the Cressie-Read interval. Karampatziakis, Langford and Mineiro (2020), "Empirical Likelihood for
     * Contextual Bandits".
     */
    public static Estimator empiricalLikelihood() {
        return named("el", problem -> EmpiricalLikelihood.estimate(problem, false));
    }

    /** Empirical likelihood with the Cressie-Read divergence of power −2, which has a closed form. */
    public static Estimator cressieRead() {
        return named("cressie-read", problem -> EmpiricalLikelihood.estimate(problem, true));
    }

    /**
     * Regression importance sampling. The logging policy is fitted by counts for discrete states and actions, by
     * logistic regression for other discrete actions, and by least squares for continuous ones.
     */
    public static RegressionWeights ris() {
        return new RegressionWeights(null, 0);
    }

    /** Regression importance sampling with another fit of the logging policy, such as {@code likelihoodNetwork(64)}. */
    public static RegressionWeights ris(BehaviourModel model) {
        return new RegressionWeights(model, 0);
    }

    /**
     * The sum over the distinct logged paths of their mean return, times their probability under the policy and the
     * true dynamics. It is exact in rewards that the path fixes, once every path is seen. Li, Munos and Szepesvári
     * (2015), "Toward Minimax Off-policy Value Estimation".
     */
    public static Estimator pathRegression(TransitionProbabilities world) {
        return named("path-regression", problem -> PathRegression.estimate(problem, world));
    }

    /** MB-Bootstrap, a bound that refits a model on each resample: looping counts for discrete states, or else FQE. */
    public static ModelBootstrap mbBootstrap() {
        return ModelBootstrap.refitting(null);
    }

    /**
     * MB-Bootstrap around an estimator such as {@code modelBased(regressedDynamics(linear()))} or {@code
     * fqe(forest())}.
     */
    public static ModelBootstrap mbBootstrap(Estimator model) {
        return ModelBootstrap.refitting(model);
    }

    /** WDR-Bootstrap, a bound that fits one model and resamples WDR. For discrete states it uses looping counts. */
    public static ModelBootstrap wdrBootstrap() {
        return ModelBootstrap.weighting(null);
    }

    /** WDR-Bootstrap over a regressor. */
    public static ModelBootstrap wdrBootstrap(Regressor regressor) {
        return wdrBootstrap(Models.fittedQ(regressor));
    }

    /** WDR-Bootstrap over another model. */
    public static ModelBootstrap wdrBootstrap(ValueModel model) {
        return ModelBootstrap.weighting(model);
    }

    private static ShrunkEstimator shrunk(String family, Shrinkage shrinkage, ValueModel model) {
        return new ShrunkEstimator(label(family, model), shrinkage, WeightedForm.doublyRobust(model));
    }

    private static String label(String family, ValueModel model) {
        return model instanceof DefaultModel ? family : family + "(" + model.name() + ")";
    }

    /** An estimator that allows for sampling weights itself. */
    static Estimator weighted(String name, Estimator estimator) {
        return new Estimator() {
            @Override
            public PointEstimate estimate(Problem problem) {
                return orNone(() -> estimator.estimate(problem));
            }

            @Override
            public boolean takesSamplingWeights() {
                return true;
            }
        }.named(name);
    }

    static Estimator named(String name, Estimator estimator) {
        Estimator guarded = problem -> orNone(() -> estimator.estimate(problem));
        return guarded.named(name);
    }

    /** A model without an answer costs this estimator its number, and leaves the others theirs. */
    static PointEstimate orNone(Supplier<PointEstimate> estimate) {
        try {
            return estimate.get();
        } catch (NoEvidenceException e) {
            return PointEstimate.none(String.valueOf(e.getMessage()));
        }
    }

    /** Replays the policy along the log's exogenous features, with this rule for the others. */
    public static Replay replay(Endogenous model) {
        return new Replay(model, OptionalDouble.empty());
    }
}
