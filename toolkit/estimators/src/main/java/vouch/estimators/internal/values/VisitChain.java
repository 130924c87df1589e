package vouch.estimators.internal.values;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.core.Parallel;
import vouch.core.internal.math.Vectors;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.LogRow;
import vouch.log.State;
import vouch.log.internal.fitting.Transitions;
import vouch.method.Problem;
import vouch.method.internal.PolicyTransitions;

/**
 * The Markov chain that a log of discrete states gives a policy. From a state it follows one of the rows that were
 * logged there: in proportion to π/μ for marginal importance sampling over states, and for that over pairs with
 * probability π(a) shared among the rows of each action. Actions that a state never shows are left out, and counted.
 *
 * <p>A row's visits d_t(s) u, times the number of episodes, are its marginal weight, and the value is the weighted sum
 * of the rewards. The linearisation of that value adds to the first state's value each row's weighted error in the
 * chain's own values. Steps are pooled, unless the clock ends the episodes or the policy reads it.
 */
public final class VisitChain {

    private static final int MOST_STEPS = 100_000;
    private static final long MOST_CELLS = 50_000_000;
    private static final double NEGLIGIBLE = 1e-14;

    /** How a state's rows are weighed. */
    public enum Rule {
        STATES,
        PAIRS,
        LOGGED
    }

    private record Pair(int state, int action) {}

    private final Problem problem;
    private final Log log;
    private final Rule rule;
    private final boolean timed;
    private final Map<StateKey, Integer> states = new HashMap<>();
    private final Map<Pair, Integer> pairs = new HashMap<>();
    private final int[] stateOf;
    private final int[] pairOf;

    /** Each row's next state, or −1 after an end. */
    private final int[] next;

    /** The probability of following each row from its state. It is 0 where the log does not say what came next. */
    private final double[] shares;

    private final double[] pairShares;

    /** For each state, the policy's probability of the actions that it never shows. */
    private final double[] unseen;

    /** For each step, the probability of being in each state. */
    private final List<double[]> visits = new ArrayList<>();

    public VisitChain(Problem problem, Rule rule) {
        this.problem = problem;
        this.log = problem.log();
        this.rule = rule;
        PolicyTransitions transitions = new PolicyTransitions(problem);
        timed = transitions.timed;
        stateOf = IntStream.range(0, log.rows())
                .map(row -> states.computeIfAbsent(new StateKey(log.state(row), timed), key -> states.size()))
                .toArray();
        pairOf = IntStream.range(0, log.steps())
                .map(row -> pairs.computeIfAbsent(
                        new Pair(stateOf[row], log.action(row).index()), key -> pairs.size()))
                .toArray();
        next = IntStream.of(transitions.next)
                .map(row -> row < 0 ? -1 : stateOf[row])
                .toArray();
        shares = new double[log.steps()];
        pairShares = new double[pairs.size()];
        unseen = new double[states.size()];
        share(row -> transitions.next[row] != Transitions.UNSEEN);
        visit();
    }

    private void share(IntPredicate known) {
        int[] counts = new int[pairs.size()];
        IntStream.range(0, shares.length).filter(known).forEach(row -> counts[pairOf[row]]++);
        double[] totals = new double[unseen.length];
        Arrays.fill(unseen, 1);
        IntStream.range(0, shares.length).filter(known).forEach(row -> {
            Parallel.checkInterrupt();
            double probability = rule == Rule.LOGGED || problem.isOnPolicy() ? Double.NaN : problem.probability(row);
            shares[row] = Double.isNaN(probability)
                    ? 1
                    : probability / (rule == Rule.PAIRS ? counts[pairOf[row]] : log.propensity(row));
            totals[stateOf[row]] += shares[row];
            unseen[stateOf[row]] =
                    Double.isNaN(probability) ? 0 : unseen[stateOf[row]] - probability / counts[pairOf[row]];
        });
        // Where the policy takes none of the logged actions, the chain goes on as the log does.
        int[] rows = new int[totals.length];
        IntStream.range(0, shares.length).filter(known).forEach(row -> rows[stateOf[row]]++);
        IntStream.range(0, shares.length).filter(known).forEach(row -> {
            shares[row] = totals[stateOf[row]] == 0 ? 1.0 / rows[stateOf[row]] : shares[row] / totals[stateOf[row]];
            pairShares[pairOf[row]] += shares[row];
        });
    }

    private void visit() {
        double[] here = new double[unseen.length];
        for (int e = 0; e < log.episodes(); e++) {
            here[stateOf[log.start(e)]] += 1.0 / log.episodes();
        }
        int horizon = problem.horizon().orElse(Integer.MAX_VALUE);
        for (double discount = 1;
                visits.size() < horizon && discount * DoubleStream.of(here).sum() > NEGLIGIBLE;
                discount *= problem.discount()) {
            Parallel.checkInterrupt();
            if (visits.size() == MOST_STEPS || (long) visits.size() * here.length > MOST_CELLS) {
                throw Transitions.endless();
            }
            visits.add(here);
            double[] later = new double[here.length];
            for (int row = 0; row < shares.length; row++) {
                if (next[row] >= 0) {
                    later[next[row]] += here[stateOf[row]] * shares[row];
                }
            }
            here = later;
        }
    }

    /** The probability, at most, that the policy's episode meets an action which its state never shows. */
    public double unseenShare() {
        double share =
                visits.stream().mapToDouble(here -> Vectors.dot(here, unseen)).sum();
        return share < 1e-9 ? 0 : Math.min(1, share);
    }

    /** Each row's marginal weight. */
    public double[] weights() {
        double[] discounted = new double[unseen.length];
        for (int t = 0; t < visits.size(); t++) {
            double[] here = visits.get(t);
            double discount = Math.pow(problem.discount(), t);
            Arrays.setAll(discounted, state -> discounted[state] + discount * here[state]);
        }
        return IntStream.range(0, shares.length)
                .mapToDouble(row -> log.episodes() * discounted[stateOf[row]] * shares[row])
                .toArray();
    }

    /** The linearised terms, one an episode. Their mean is the chain's value. */
    public double[] terms() {
        double[] values = new double[unseen.length];
        double[] errors = new double[shares.length];
        double[] targets = new double[shares.length];
        for (int t = visits.size() - 1; t >= 0; t--) {
            Parallel.checkInterrupt();
            double[] earlier = new double[values.length];
            double[] byPair = new double[pairShares.length];
            for (int row = 0; row < shares.length; row++) {
                targets[row] = log.reward(row) + (next[row] < 0 ? 0 : problem.discount() * values[next[row]]);
                earlier[stateOf[row]] += shares[row] * targets[row];
                byPair[pairOf[row]] += shares[row] * targets[row];
            }
            double scale = log.episodes() * Math.pow(problem.discount(), t);
            for (int row = 0; row < shares.length; row++) {
                if (shares[row] > 0) {
                    double expected =
                            rule == Rule.PAIRS ? byPair[pairOf[row]] / pairShares[pairOf[row]] : earlier[stateOf[row]];
                    errors[row] += scale * visits.get(t)[stateOf[row]] * shares[row] * (targets[row] - expected);
                }
            }
            values = earlier;
        }
        double[] first = values;
        return IntStream.range(0, log.episodes())
                .mapToDouble(e -> first[stateOf[log.start(e)]]
                        + Arrays.stream(errors, log.start(e), log.end(e)).sum())
                .toArray();
    }

    /**
     * The share of the weight that lies on states, or pairs, with fewer than so many rows. Their errors do not show.
     */
    public double thinShare(int fewest) {
        int[] cellOf = rule == Rule.PAIRS ? pairOf : stateOf;
        int[] counts = new int[Math.max(pairs.size(), states.size())];
        IntStream.range(0, shares.length).filter(row -> shares[row] > 0).forEach(row -> counts[cellOf[row]]++);
        double[] weights = weights();
        return IntStream.range(0, weights.length)
                        .filter(row -> counts[cellOf[row]] < fewest)
                        .mapToDouble(row -> weights[row])
                        .sum()
                / DoubleStream.of(weights).sum();
    }

    /**
     * For other episodes: the discounted ratio of the policy's visits to a state at a step, over the log's, times π/μ.
     * A state that the chain reaches only along a loop would get that loop's product of ratios. So both visits gain one
     * episode's share, and their ratio is at most the root of the episodes. Both cautions vanish on a large log.
     */
    public static ToDoubleBiFunction<State, Action> ratios(Problem problem) {
        VisitChain target = new VisitChain(problem, Rule.PAIRS);
        VisitChain logged = new VisitChain(problem, Rule.LOGGED);
        int episodes = problem.log().episodes();
        double[] priors = logged.visits.stream()
                .mapToDouble(here -> DoubleStream.of(here).sum() / episodes)
                .toArray();
        return (state, action) -> {
            Integer known = target.states.get(new StateKey(state, target.timed));
            int t = state.step();
            double below = known == null || t >= logged.visits.size()
                    ? 0
                    : logged.visits.get(t)[known];
            double above = known == null || t >= target.visits.size()
                    ? 0
                    : target.visits.get(t)[known];
            LogRow origin = state.origin().orElseThrow();
            Integer pair = known == null ? null : logged.pairs.get(new Pair(known, action.index()));
            double propensity = origin.log().hasPropensities()
                    ? origin.log().propensity(origin.row())
                    : pair == null || logged.pairShares[pair] == 0 ? 1 : logged.pairShares[pair];
            return Math.pow(problem.discount(), t)
                    * (below == 0 ? 1 : Math.min(Math.sqrt(episodes), (above + priors[t]) / (below + priors[t])))
                    * problem.policy().probability(state, action)
                    / propensity;
        };
    }
}
