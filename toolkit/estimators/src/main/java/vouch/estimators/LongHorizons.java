package vouch.estimators;

import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Sample;
import vouch.core.Obstacle;
import vouch.core.Reason;
import vouch.core.Text;
import vouch.core.internal.math.InputRow;
import vouch.core.internal.math.Vectors;
import vouch.estimators.internal.regress.RowFunction;
import vouch.estimators.internal.values.ActionRegression;
import vouch.estimators.internal.values.ActionValues;
import vouch.estimators.internal.values.DefaultModel;
import vouch.estimators.internal.values.StateKey;
import vouch.estimators.internal.values.VisitChain;
import vouch.estimators.internal.weighted.AssumptionTest;
import vouch.estimators.internal.weighted.WeightedForm;
import vouch.log.Action;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.fitting.HeldOut;
import vouch.log.internal.fitting.Standardiser;
import vouch.method.CrossFit;
import vouch.method.Estimator;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.method.VisitRatios;
import vouch.method.internal.Theorem;

/**
 * Estimators that weight each step by how often the policy comes to its state, in place of the product of all the
 * ratios before it. Their variance then grows with the horizon as a polynomial, and not exponentially. They assume that
 * the state holds all of the past that matters to the rewards, the next state and the logged action.
 *
 * <p>On discrete states the visits are counted, and the interval is asymptotic. It loses its guarantee where the policy
 * takes actions that a state never shows, or rests on states that are too rare to show their noise. On other states the
 * visits come from {@link Dice}, whose error nothing limits.
 */
public final class LongHorizons {

    private static final String MARKOV =
            "The state holds all of the past that bears on the rewards, the next state and the logged action.";
    private static final double MOST_UNSEEN = 0.01;
    private static final int FEWEST_ROWS = 5;
    private static final double MOST_THIN = 0.05;

    private LongHorizons() {}

    /**
     * Marginal importance sampling over states: mean(Σ γ^t d(s) ρ r), with d the ratio of the visits to s, and each
     * state's ρ scaled to average 1. Xie, Ma and Wang (2019), "Towards Optimal Off-Policy Evaluation for Reinforcement
     * Learning with Marginalized Importance Sampling", arXiv:1906.03393.
     */
    public static Estimator stateMis() {
        return Estimators.named(
                "state-mis",
                problem -> isTabular(problem)
                        ? counted(problem, VisitChain.Rule.STATES)
                        : weighted(problem, overStates(problem, Dice.plain().ratios(problem)), null));
    }

    /**
     * Marginal importance sampling over pairs of a state and an action, which needs no propensities. On discrete states
     * it equals the value in the counted model. Uehara, Huang and Jiang (2020), "Minimax Weight and Q-Function Learning
     * for Off-Policy Evaluation", arXiv:1910.12809.
     */
    public static Estimator pairMis() {
        return Estimators.named(
                "pair-mis",
                problem -> isTabular(problem)
                        ? counted(problem, VisitChain.Rule.PAIRS)
                        : weighted(problem, byRow(problem.log(), Dice.plain().ratios(problem)), null));
    }

    /** Double reinforcement learning with the default model. */
    public static Estimator drl() {
        return drl(DefaultModel.FITTED);
    }

    /** The same over a regressor. */
    public static Estimator drl(Regressor regressor) {
        return drl(Models.fittedQ(regressor));
    }

    /**
     * Double reinforcement learning: mean(v_0 + Σ γ^t w(s, a) (r − q + γ v′)), with the marginal weights w and the
     * model both fitted on other units. It is right if either is. Kallus and Uehara (2020), "Double Reinforcement
     * Learning for Efficient Off-Policy Evaluation in Markov Decision Processes", arXiv:1908.08526.
     */
    public static Estimator drl(ValueModel model) {
        return Estimators.named("drl", problem -> {
            if (!isTabular(problem)) {
                return crossFitted(problem, model, Dice.plain());
            }
            PointEstimate estimate = crossFitted(problem, model, VisitChain::ratios);
            return justified(problem, estimate, new VisitChain(problem, VisitChain.Rule.PAIRS), false);
        });
    }

    /** The same with ratios of your own, or those of {@code dice().features(500)}. It then has no guarantee. */
    public static Estimator drl(ValueModel model, VisitRatios ratios) {
        return Estimators.named("drl", problem -> crossFitted(problem, model, ratios));
    }

    private static boolean isTabular(Problem problem) {
        Log log = problem.log().requireFeatures("A marginal weight");
        return log.actions().isDiscrete()
                && (StateKey.followsFromIndex(log)
                        || log.states().features().stream().allMatch(Feature::isCategorical));
    }

    private static PointEstimate counted(Problem problem, VisitChain.Rule rule) {
        VisitChain chain = new VisitChain(problem, rule);
        return justified(
                problem, of(problem, chain.terms(), chain.weights()).withUnseenShare(chain.unseenShare()), chain, true);
    }

    private static PointEstimate of(Problem problem, double[] terms, double[] weights) {
        if (!DoubleStream.of(terms).allMatch(Double::isFinite)) {
            return PointEstimate.none("The marginal weights are not finite. Use wdr or fqe.");
        }
        Sample sample = Sample.of(terms);
        double sum = DoubleStream.of(weights).map(Math::abs).sum();
        double squares = Vectors.dot(weights, weights);
        return PointEstimate.of(sample.mean())
                .withTerms(() -> sample)
                .usingFeatures()
                .withOwnWeights(
                        sum == 0 ? 1 : squares / sum,
                        sum == 0 ? 0 : sum * sum / squares * problem.log().units() / weights.length);
    }

    /** @param inSample whether the errors behind the interval were measured on the rows that were fitted */
    private static PointEstimate justified(
            Problem problem, PointEstimate estimate, VisitChain chain, boolean inSample) {
        double unseen = chain.unseenShare();
        double thin = inSample ? chain.thinShare(FEWEST_ROWS) : 0;
        PointEstimate tested = AssumptionTest.of(
                problem, estimate.withDetail("unseenShare", unseen), MARKOV, WeightedForm.PER_DECISION);
        if (unseen > MOST_UNSEEN) {
            return tested.obstructedBy(new Obstacle(
                    Reason.NO_SUPPORT,
                    "In up to " + Text.percent(unseen)
                            + " of its episodes the policy takes an action that the log never "
                            + "shows in that state.",
                    "Log more episodes, or keep the policy to logged actions."));
        }
        if (thin > MOST_THIN) {
            return tested.obstructedBy(new Obstacle(
                    Reason.TOO_LITTLE_EVIDENCE,
                    Text.percent(thin) + " of the weight lies where the log has fewer than " + FEWEST_ROWS
                            + " rows, which is too few to show their noise.",
                    "Log more episodes, or use drl."));
        }
        return problem.outline().hasPropensities() && problem.episodesCutShort() == 0
                ? tested.justifiedBy(Theorem.CONSISTENT)
                : tested;
    }

    private static double[] byRow(Log log, ToDoubleBiFunction<State, Action> ratios) {
        return IntStream.range(0, log.steps())
                .mapToDouble(row -> ratios.applyAsDouble(log.state(row), log.action(row)))
                .toArray();
    }

    /**
     * A state's ratio is the mean of its pairs' under the logging policy, so regression finds it. It is then times ρ.
     */
    private static double[] overStates(Problem problem, ToDoubleBiFunction<State, Action> ratios) {
        Log log = problem.log();
        Standardiser scale = Standardiser.ofStates(log, true);
        InputRow[] inputs = IntStream.range(0, log.steps())
                .mapToObj(row -> InputRow.of(
                        MathArrays.concatenate(scale.apply(log.state(row).vector()), new double[] {log.step(row)})))
                .toArray(InputRow[]::new);
        ToDoubleFunction<double[]> fit = ActionRegression.regress(
                Models.boosting(),
                inputs,
                scale.width() + 1,
                byRow(log, ratios),
                HeldOut.units(log),
                problem.settings().seed());
        return IntStream.range(0, log.steps())
                .mapToDouble(row ->
                        RowFunction.at(fit, inputs[row]) * problem.weights().ratio(row))
                .toArray();
    }

    private static PointEstimate crossFitted(Problem problem, ValueModel model, VisitRatios ratios) {
        Log log = problem.log();
        FittedModel.requireUnseen(model, problem);
        ActionValues values = ActionValues.crossFitted(problem, model);
        double[] weights = new double[log.steps()];
        CrossFit.run(log, problem.settings(), training -> ratios.ratios(problem.withLog(training)), (fit, episode) -> {
            for (int row = log.start(episode); row < log.end(episode); row++) {
                weights[row] = fit.applyAsDouble(log.state(row), log.action(row));
            }
        });
        return values.remarks().describe(weighted(problem, weights, values));
    }

    /** Whether an episode's last row is no whole transition: it went on to an unknown state, and that matters. */
    private static boolean lacksSuccessor(Problem problem, int episode) {
        Log log = problem.log();
        return log.finalRow(episode).isEmpty()
                && (problem.isCutShort(episode) || (log.isTruncated(episode) && !Dice.feelsHorizon(problem)));
    }

    /** The weighted sum of the rewards or, given a model, of its errors. */
    private static PointEstimate weighted(Problem problem, double[] weights, @Nullable ActionValues values) {
        Log log = problem.log();
        double[] terms = new double[log.episodes()];
        for (int e = 0; e < terms.length; e++) {
            terms[e] = values == null ? 0 : values.expected(log.start(e));
            for (int row = log.start(e); row < log.end(e); row++) {
                int next = row + 1 < log.end(e)
                        ? row + 1
                        : problem.isCutShort(e) ? log.finalRow(e).orElse(-1) : -1;
                if (next < 0 && lacksSuccessor(problem, e)) {
                    weights[row] = 0;
                }
                double modelled = values == null
                        ? 0
                        : values.logged(row) - (next < 0 ? 0 : problem.discount() * values.expected(next));
                terms[e] += weights[row] * (log.reward(row) - modelled);
            }
        }
        return of(problem, terms, weights).assuming(MARKOV);
    }
}
