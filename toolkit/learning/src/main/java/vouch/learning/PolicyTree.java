package vouch.learning;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.NoEvidenceException;
import vouch.core.Parallel;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.estimators.Models;
import vouch.estimators.internal.values.DefaultModel;
import vouch.learning.internal.TreeSearch;
import vouch.log.Log;
import vouch.method.Learned;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.method.internal.ActionScores;
import vouch.method.internal.Propensities;
import vouch.policy.Policies;

/**
 * Learns a shallow decision tree from a log of single decisions. Each row gets a doubly robust score for each action,
 *
 * <pre>  Γ(a) = q(x, a) + 1(a is the logged action) (r − q(x, a)) / p  </pre>
 *
 * <p>from a model q that was fitted on other units, and the tree is the one whose actions have the greatest total
 * score. To depth 2 the search is exact, under a budget too. Below that it looks two levels ahead. A category of up to
 * eight levels is divided in every way, and a larger one along its levels' mean scores. Missing values go to whichever
 * side scores more. It assumes true propensities, and features that were known before the action. The total score
 * flatters the tree, so judge it on other units. Immutable.
 *
 * <p>Athey and Wager (2021), "Policy Learning with Observational Data", arXiv:1702.02896. Zhou, Athey and Wager (2023),
 * "Offline Multi-Action Policy Learning: Generalization and Optimization", arXiv:1810.04778.
 */
public final class PolicyTree implements Learner {

    private static final int DEEPEST = 6;

    private record Budget(double share, String untreated) {}

    private final int depth;
    private final ValueModel model;
    private final @Nullable Budget budget;

    PolicyTree(int depth) {
        this(depth, DefaultModel.FITTED, null);
    }

    private PolicyTree(int depth, ValueModel model, @Nullable Budget budget) {
        this.depth =
                (int) Check.that(depth >= 0 && depth <= DEEPEST, depth, "The tree's depth", "from 0 to " + DEEPEST);
        this.model = model;
        this.budget = budget;
    }

    /** Sets the model behind the scores. By default it is the one that {@code dr()} fits. */
    public PolicyTree model(ValueModel chosen) {
        return new PolicyTree(depth, chosen, budget);
    }

    /** The same with a regressor, such as {@code boosting()}. */
    public PolicyTree model(Regressor regressor) {
        return model(Models.fittedQ(regressor));
    }

    /**
     * Lets at most this share of the log's rows get another action than the untreated one. New rows may differ a
     * little.
     */
    public PolicyTree budget(double share, String untreated) {
        return new PolicyTree(depth, model, new Budget(Check.fraction(share, "The share treated"), untreated));
    }

    @Override
    public Learned learn(Lesson lesson) {
        Log given = lesson.log()
                .filter(log -> log.longestEpisode() == 1 && log.actions().isDiscrete())
                .orElseThrow(() -> new VouchException("A policy tree learns from a log of single decisions among "
                        + "discrete actions, which " + lesson.source() + " is not. Use fqi(), iql() or cql()."))
                .real();
        Settings settings = Settings.defaults().seed(lesson.seed()).threads(Parallel.allowedThreads());
        Log log = given.hasPropensities()
                ? given
                : Propensities.estimate(given, Models.behaviour(Models.logistic()), settings);
        int[] eligible = eligible(log);
        List<String> labels =
                IntStream.of(eligible).mapToObj(log.actions().names()::get).toList();
        double[][] all = ActionScores.of(
                log, DefaultModel.resolve(model, Problem.of(log, Policies.uniform(), settings)), settings);
        double[][] scores = new double[all.length][];
        Arrays.setAll(
                scores,
                row -> IntStream.of(eligible)
                        .mapToDouble(action -> all[row][TreePolicy.legal(log.state(row), action, labels)])
                        .toArray());
        TreePolicy.Node root = new TreeSearch(log, scores, labels, budget == null ? -1 : 0)
                .best(depth, budget == null ? 0 : (int) Math.floor(budget.share * log.steps() + 1e-9));
        return new Learned(
                new TreePolicy(root, log.states().features(), log.actions(), labels),
                List.of(),
                log.propensityModel().stream()
                        .map(name -> "The propensities were estimated by " + name + ". If something unlogged drove "
                                + "the actions, the tree learns that in place of their effect.")
                        .toList());
    }

    /** The actions that the log shows: the untreated one first, and then the most frequent. */
    private int[] eligible(Log log) {
        int[] counts = new int[log.actions().size()];
        IntStream.range(0, log.steps()).forEach(row -> counts[log.action(row).index()]++);
        int untreated = budget == null
                ? -1
                : log.actions().indexOf(log.actionSpelled(budget.untreated).orElse(budget.untreated));
        if (untreated >= 0 && counts[untreated] == 0) {
            throw new NoEvidenceException(log.source() + " never shows the untreated action "
                    + Text.quote(log.actions().names().get(untreated)) + ", so nothing tells what a treatment adds.");
        }
        return IntStream.range(0, counts.length)
                .filter(action -> counts[action] > 0)
                .boxed()
                .sorted(Comparator.comparing((Integer action) -> action != untreated)
                        .thenComparing(action -> -counts[action]))
                .mapToInt(action -> action)
                .toArray();
    }

    @Override
    public String name() {
        return "policy-tree";
    }

    @Override
    public Map<String, String> settings() {
        Map<String, String> settings = new LinkedHashMap<>();
        settings.put("depth", Integer.toString(depth));
        settings.put("model", model instanceof DefaultModel ? "default" : model.name());
        if (budget != null) {
            settings.put("budget", Text.exact(budget.share));
            settings.put("untreated", budget.untreated);
        }
        return settings;
    }

    @Override
    public String toString() {
        return name() + " " + settings();
    }
}
