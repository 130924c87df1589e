package vouch.safety;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import vouch.core.Guarantee;
import vouch.core.Lazy;
import vouch.core.Obstacle;
import vouch.core.Seeds;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.core.internal.math.Shuffle;
import vouch.log.Log;
import vouch.log.Split;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.method.internal.Assumptions;
import vouch.policy.Policy;

/**
 * A bandit log with candidates, a baseline and guardrails. The reward is the goal. Models are fitted and candidates
 * scored once, for all the methods that are then run.
 */
public final class GuardedTask {
    /** Some of the rows: all of them for a share of 0, and otherwise one side of a split. */
    private record Part(boolean weighted, double share, boolean first) {}

    private final Problem baseline;
    private final List<Policy> candidates;
    private final List<Guardrail> guardrails;
    private final ValueModel model;
    private final OutcomeLimits limits;
    private final int[] others;
    private final Map<Part, Lazy<GuardedScores>> parts = new ConcurrentHashMap<>();

    /** Prepares the task. The problem's policy is the baseline, and the model predicts each outcome from the action. */
    public GuardedTask(Problem baseline, List<Policy> candidates, List<Guardrail> guardrails, ValueModel model) {
        Log log = baseline.log();
        if (!log.actions().isDiscrete() || log.longestEpisode() > 1) {
            throw new VouchException("Guardrails need a bandit log with discrete actions, and this is " + log
                    + ". For other logs use select(...).thenCertify().");
        }
        Check.atLeast(1, guardrails.size(), "The number of guardrails");
        this.baseline = baseline;
        this.candidates = List.copyOf(candidates);
        this.guardrails = List.copyOf(guardrails);
        this.model = model;
        limits = OutcomeLimits.of(baseline, this.guardrails);
        others = IntStream.range(0, candidates.size())
                .filter(i -> !candidates.get(i).equals(baseline.policy()))
                .toArray();
        if (others.length == 0) {
            throw new VouchException("There is no candidate besides the baseline. Give at least one in over(...).");
        }
    }

    JointBounds bounds(GuardedMethod method, double share, boolean first) {
        Settings settings = baseline.settings();
        GuardedScores scores = parts.computeIfAbsent(
                        new Part(method.isWeighted(), share, first),
                        part -> new Lazy<>(() -> {
                            Split split = share == 0
                                    ? new Split(baseline.log(), baseline.log())
                                    : baseline.log().split(share, Seeds.derive(settings.seed(), "learning", 0));
                            return new GuardedScores(
                                    baseline.withLog(first ? split.first() : split.rest()),
                                    candidates,
                                    guardrails,
                                    part.weighted() ? null : model);
                        }))
                .get();
        return new JointBounds(scores, limits, method, settings.seed());
    }

    /**
     * Runs a method at the problem's probability of error. Of the candidates that pass with a guarantee, the best wins.
     */
    public GuardedDecision decide(GuardedMethod method) {
        if (method.isWeighted()) {
            limits.requireDeclared();
        }
        double delta = baseline.settings().delta();
        JointBounds bounds = bounds(method, method.share, false);
        RandomGenerator random = Seeds.random(baseline.settings().seed(), method.kind.name(), 0);
        int[] order = method.shuffled
                ? IntStream.of(Shuffle.indices(others.length, random))
                        .map(i -> others[i])
                        .toArray()
                : others;
        int most = method.keptOf(others.length, guardrails.size(), delta);
        boolean noisy = method.kind == GuardedMethod.Kind.SNPL;
        double level = noisy ? method.correctedLevel(delta) : delta;
        double scale = NoisyScan.scale(bounds, most, level);
        List<Integer> kept =
                switch (method.kind) {
                    case SNPL -> NoisyScan.keep(bounds, order, most, level, scale, random);
                    case RANDOM_SUBSET ->
                        IntStream.of(order).limit(most).boxed().toList();
                    case DATA_SPLITTING -> List.of(learn(bounds(method, method.share, true), delta));
                    case BONFERRONI -> {
                        bounds.scores().prepare(others);
                        yield IntStream.of(others).boxed().toList();
                    }
                };
        double critical = method.kind == GuardedMethod.Kind.BONFERRONI
                ? bounds.union(kept.size(), level)
                : bounds.critical(kept, level);
        List<GuardedDecision.Tested> tested = new ArrayList<>(kept.stream()
                .map(i -> new GuardedDecision.Tested(
                        i,
                        bounds.scores().gain(i),
                        perGuardrail(j -> bounds.scores().summary(i, j + 1).mean()),
                        perGuardrail(j -> bounds.lower(i, j, critical))))
                .sorted(Comparator.comparingDouble(each -> -each.gain()))
                .toList());
        OptionalInt adopted = OptionalInt.empty();
        Optional<Obstacle> obstacle = Optional.empty();
        for (int k = 0; k < tested.size() && adopted.isEmpty(); k++) {
            if (method.cautious && tested.get(k).passed()) {
                // Any of the candidates may be the lucky one, so they share the bet's probability of error.
                tested.set(k, confirmed(tested.get(k), bounds.scores(), level / tested.size()));
            }
            // A guardrail on the goal says how much of it may be lost. Without one, none may.
            boolean loses = method.cautious
                    && tested.get(k).gain() <= 0
                    && guardrails.stream()
                            .noneMatch(each -> each.outcome()
                                    .equalsIgnoreCase(baseline.log().rewardName()));
            if (tested.get(k).passed() && !loses) {
                Optional<Obstacle> own = obstacle(candidates.get(tested.get(k).index()), method);
                adopted = own.isEmpty() ? OptionalInt.of(tested.get(k).index()) : adopted;
                obstacle = own.isEmpty() || obstacle.isEmpty() ? own : obstacle;
            }
        }
        if (adopted.isEmpty() && obstacle.isEmpty()) {
            obstacle = obstacle(
                    candidates.get(tested.isEmpty() ? others[0] : tested.get(0).index()), method);
        }
        return new GuardedDecision(
                adopted,
                adopted.isPresent() ? candidates.get(adopted.getAsInt()) : baseline.policy(),
                obstacle.isEmpty() ? method.guarantee() : Guarantee.NONE,
                level,
                List.copyOf(tested),
                noisy ? OptionalDouble.of(scale) : OptionalDouble.empty(),
                obstacle,
                perGuardrail(j -> bounds.scores().baseline(j + 1)));
    }

    private GuardedDecision.Tested confirmed(GuardedDecision.Tested tested, GuardedScores scores, double delta) {
        double[] bets = scores.confirmed(tested.index(), delta);
        return new GuardedDecision.Tested(
                tested.index(),
                tested.gain(),
                tested.slacks(),
                perGuardrail(j -> Math.min(tested.lowerBounds().get(j), bets[j])));
    }

    private Optional<Obstacle> obstacle(Policy candidate, GuardedMethod method) {
        Set<Assumptions.Use> uses = EnumSet.of(Assumptions.Use.POLICY_SUPPORT, Assumptions.Use.BASELINE_SUPPORT);
        uses.addAll(method.isWeighted() ? Set.of() : Set.of(Assumptions.Use.FEATURES, Assumptions.Use.DOUBLY_ROBUST));
        return new Assumptions(baseline.withPolicy(candidate), baseline, uses).obstacle();
    }

    private List<Double> perGuardrail(IntToDoubleFunction value) {
        return IntStream.range(0, guardrails.size()).mapToDouble(value).boxed().toList();
    }

    /** The highest gain among those that would pass on the learning rows or, if none would, the nearest miss. */
    private int learn(JointBounds bounds, double delta) {
        bounds.scores().prepare(others);
        double mildest = bounds.mildest(1, delta);
        double harshest = bounds.union(1, delta);
        ToDoubleFunction<Integer> hope = i -> bounds.weakest(i, mildest);
        ToDoubleFunction<Integer> exact = i -> bounds.weakest(i, bounds.critical(List.of(i), delta));
        Optional<Integer> feasible = IntStream.of(others)
                .boxed()
                .filter(i -> hope.applyAsDouble(i) >= 0)
                .sorted(Comparator.comparingDouble(i -> -bounds.scores().gain(i)))
                .filter(i -> bounds.weakest(i, harshest) >= 0 || exact.applyAsDouble(i) >= 0)
                .findFirst();
        if (feasible.isPresent()) {
            return feasible.get();
        }
        int nearest = others[0];
        double highest = Double.NEGATIVE_INFINITY;
        for (int i : IntStream.of(others)
                .boxed()
                .sorted(Comparator.comparingDouble(hope).reversed())
                .toList()) {
            double bound = hope.applyAsDouble(i) > highest ? exact.applyAsDouble(i) : highest;
            if (bound > highest) {
                highest = bound;
                nearest = i;
            }
        }
        return nearest;
    }
}
