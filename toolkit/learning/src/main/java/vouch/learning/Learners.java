package vouch.learning;

import java.util.List;
import java.util.OptionalDouble;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.log.Log;
import vouch.method.Regressor;
import vouch.policy.Policy;
import vouch.policy.QFunction;
import vouch.simulation.Endogenous;
import vouch.simulation.Environment;
import vouch.simulation.TransitionModel;

/** The learners that need no native library, with their policies and rules. Learners go to {@code Vouch.learn}. */
public final class Learners {
    private Learners() {}

    /** SARSA, which learns the values of its own exploring policy. */
    public static TemporalDifference sarsa() {
        return new TemporalDifference(true);
    }

    /** Q-learning, which learns the values of the greedy policy while it explores. */
    public static TemporalDifference qLearning() {
        return new TemporalDifference(false);
    }

    /** Fitted Q iteration over a table, from a log. */
    public static FittedIteration fqi() {
        return new FittedIteration(100, OptionalDouble.empty());
    }

    /** A decision tree of at most this depth, from a log of single decisions. */
    public static PolicyTree policyTree(int depth) {
        return new PolicyTree(depth);
    }

    /** A parameter for each numbered state and action, all 0. */
    public static DifferentiablePolicy tablePolicy(Environment environment) {
        return DifferentiablePolicy.table(PolicyEncoding.of(environment, false));
    }

    /** The same for a log's states. In any other, it chooses as if its parameters were 0. */
    public static DifferentiablePolicy tablePolicy(Log log) {
        return DifferentiablePolicy.table(PolicyEncoding.of(log, false));
    }

    /** Logits or means that are linear in {@link vouch.log.State#vector()}, all 0. Deviations start at 1. */
    public static DifferentiablePolicy linearPolicy(Environment environment) {
        return DifferentiablePolicy.dense(PolicyEncoding.of(environment, false));
    }

    /** The same for a log's states and actions. */
    public static DifferentiablePolicy linearPolicy(Log log) {
        return DifferentiablePolicy.dense(PolicyEncoding.of(log, false));
    }

    /** A network with tanh layers of these widths and random weights. Outputs of ±1 span a bounded action's range. */
    public static DifferentiablePolicy networkPolicy(Environment environment, int... widths) {
        return DifferentiablePolicy.dense(PolicyEncoding.of(environment, true), widths);
    }

    /** The same for a log, by which states and continuous actions are standardised. */
    public static DifferentiablePolicy networkPolicy(Log log, int... widths) {
        return DifferentiablePolicy.dense(PolicyEncoding.of(log, true), widths);
    }

    /** Policy gradient from a starting policy, in an environment or from a log with propensities. */
    public static PolicyGradient reinforce(DifferentiablePolicy start) {
        return new PolicyGradient(start);
    }

    /** Adds this multiple of the gradient to the parameters. */
    public static StepRule fixedStep(double rate) {
        return StepRule.fixed(rate);
    }

    /** Moves the parameters this far along the gradient, whatever its size. */
    public static StepRule unitStep(double length) {
        return StepRule.unit(length);
    }

    /**
     * Moves along the natural gradient until the mean Kullback-Leibler divergence reaches a limit. Schulman, Levine,
     * Abbeel, Jordan and Moritz (2015), "Trust Region Policy Optimization", arXiv:1502.05477.
     */
    public static StepRule trustRegion(double divergence) {
        return StepRule.trustRegion(divergence);
    }

    /**
     * Doubles a first multiple of the gradient until the mean return of some further episodes falls. Noise can stop it
     * while the steps are tiny, so do not start far too small.
     */
    public static StepRule lineSearch(double first, int episodes) {
        return StepRule.lineSearch(first, episodes);
    }

    /** For {@code Vouch.measure}: the policy collects its own episodes. */
    public static BehaviourSearch monteCarlo() {
        return new BehaviourSearch(false);
    }

    /**
     * For {@code Vouch.measure}: behaviour policy gradient learns a policy whose episodes measure it with less noise.
     */
    public static BehaviourSearch behaviourGradient() {
        return new BehaviourSearch(true);
    }

    /**
     * A model of the logging policy with ReLU layers of these widths, for {@code ris} or {@code estimatePropensities}.
     */
    public static LikelihoodFit likelihoodNetwork(int... widths) {
        return new LikelihoodFit(widths.clone(), 2_000, 256, 1e-3, null);
    }

    /** CMA-ES from a starting policy, in an environment. */
    public static Evolution cmaEs(DifferentiablePolicy start) {
        return new Evolution(start, 20, 50, 5, 0.1);
    }

    /** Searches in a simulator for a policy that does well in the real environment. */
    public static Transfer transfer(Environment simulator, Evolution search) {
        return new Transfer(simulator, search);
    }

    /** Grounded action transformation, with both of its models fitted by a regressor such as {@code linear()}. */
    public static Grounding grounding(Regressor regressor) {
        return new Grounding(regressor, 0, 1, List.of(), List.of());
    }

    /** A simulator with normal noise on its continuous actions, in which only robust policies do well. */
    public static Environment noiseEnvelope(Environment simulator, double deviation) {
        return GroundedSimulator.noisy(simulator, deviation);
    }

    /** FQI-AIR, for a task in which actions move only these features of the state. */
    public static ExogenousIteration fqiAir(Endogenous model) {
        return new ExogenousIteration(model);
    }

    /**
     * MBS-QI. With a threshold of 0 it is plain fitted Q iteration over a finite horizon.
     *
     * @param threshold the least share of the rows that a cell and action must hold
     * @param floor the value of those that do not, which should be the least possible return
     */
    public static SupportedIteration mbsQi(double threshold, double floor) {
        return new SupportedIteration(threshold, floor);
    }

    /** Plans at every step in a model, guided by a policy, and with that policy's values for what lies beyond. */
    public static Planner mppi(TransitionModel model, Policy guide, QFunction critic) {
        return new Planner(model, guide, critic);
    }

    /** The same with the policy's own critic, such as the one that {@code crr()} leaves. */
    public static Planner mppi(TransitionModel model, Policy guide) {
        return mppi(
                model,
                guide,
                guide.actionValues()
                        .orElseThrow(() -> new VouchException("The policy " + Text.quote(guide.name())
                                + " has no critic to plan with. Learn it by crr(), or give its "
                                + "values as a third argument.")));
    }

    /** MOREC's dynamics reward in a table, for numbered states and discrete actions. */
    public static DynamicsGame dynamicsGame() {
        return new DynamicsGame(null, 20_000, 0.1);
    }
}
