package vouch.safety;

import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.Guarantee;
import vouch.core.Lazy;
import vouch.core.Obstacle;
import vouch.core.Seeds;
import vouch.core.internal.Check;
import vouch.log.Log;
import vouch.log.Split;
import vouch.log.internal.table.UnitSizes;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.method.internal.ActionScores;
import vouch.method.internal.Assumptions;
import vouch.policy.Policies;

/**
 * A log split at random into a fifth that chooses cutoffs and the rest, which tests them. Outcome models are
 * cross-fitted within each part, so the parts stay independent. The fits are made once, and serve every method and
 * every δ.
 */
public final class ThresholdTask {
    private static final double TUNING_SHARE = 0.2;

    /** The gains on both parts, and the cutoffs that have enough rows in both. */
    record Parts(CutoffGains tune, CutoffGains test, List<Integer> eligible) {
        double pooledGain(int cutoff) {
            return (tune.gain(cutoff) * tune.rows + test.gain(cutoff) * test.rows) / (tune.rows + test.rows);
        }
    }

    final double[] cutoffs;

    private final Log log;
    private final Thresholds thresholds;
    private final Settings settings;
    private final Split split;
    private final Lazy<Parts> robust;
    private final Lazy<Parts> weighted;
    private final Map<List<Object>, Optional<Obstacle>> obstacles = new ConcurrentHashMap<>();

    /** Prepares the task. The model predicts the reward of each action. */
    public ThresholdTask(Log log, Thresholds thresholds, ValueModel model, Settings settings) {
        thresholds.treatmentIn(log);
        log.propensity(0);
        this.log = Problem.of(log, Policies.uniform(), settings).log();
        this.thresholds = thresholds;
        this.settings = settings;
        this.cutoffs = thresholds.cutoffsIn(log);
        this.split = log.split(TUNING_SHARE, Seeds.derive(settings.seed(), "tuning", 0));
        this.robust = new Lazy<>(() -> parts(model));
        this.weighted = new Lazy<>(() -> parts(null));
    }

    /** By doubly robust terms, or else by importance weights alone. */
    Parts parts(boolean doublyRobust) {
        return (doublyRobust ? robust : weighted).get();
    }

    private Parts parts(@Nullable ValueModel model) {
        CutoffGains tune = gains(split.first(), model, 0);
        CutoffGains test = gains(split.rest(), model, 1);
        return new Parts(
                tune,
                test,
                IntStream.range(0, cutoffs.length)
                        .filter(j -> Math.min(tune.leastArm(j), test.leastArm(j)) >= thresholds.leastPerArm)
                        .boxed()
                        .toList());
    }

    private CutoffGains gains(Log part, @Nullable ValueModel model, int index) {
        int treatment = thresholds.treatmentIn(part);
        IntStream.range(0, part.steps())
                .filter(row -> part.propensity(row) == 1)
                .findFirst()
                .ifPresent(row -> {
                    throw part.error(
                            row,
                            null,
                            "the propensity is 1, so the effect of treatment cannot be estimated here. Keep only "
                                    + "the rows on which both actions had some probability.");
                });
        double[] effects = Stream.of(ActionScores.of(part, model, settings))
                .mapToDouble(scores -> scores[treatment] - scores[1 - treatment])
                .toArray();
        return new CutoffGains(
                cutoffs,
                thresholds.baseline,
                thresholds.scoresIn(part),
                row -> part.action(row).index() == treatment,
                effects,
                Seeds.derive(settings.seed(), "part", index),
                UnitSizes.isPlain(part) ? null : part);
    }

    /** Runs a method at a probability of error δ. */
    public CutoffDecision decide(CutoffMethod method, double delta) {
        Parts parts = parts(method.doublyRobust);
        Map<Integer, Double> tested = new TreeMap<>(
                parts.eligible().isEmpty() ? Map.of() : method.rule.test(parts, Check.properFraction(delta, "Delta")));
        if (method.cautious) {
            Problem test = Problem.of(split.rest(), Policies.uniform(), settings);
            tested.replaceAll((j, lower) -> lower > 0
                    ? Math.min(lower, Confirmation.lower(test, parts.test().terms(j), delta))
                    : lower);
        }
        double cutoff = tested.keySet().stream()
                .filter(j -> tested.getOrDefault(j, 0.0) > 0)
                .max(Comparator.comparingDouble(parts::pooledGain))
                .map(j -> cutoffs[j])
                .orElse(thresholds.baseline);
        List<CutoffDecision.Cutoff> rows = IntStream.range(0, cutoffs.length)
                .mapToObj(j -> new CutoffDecision.Cutoff(
                        cutoffs[j],
                        parts.pooledGain(j),
                        parts.test().deviation(j) / Math.sqrt(parts.tune().rows + parts.test().rows),
                        parts.eligible().contains(j),
                        tested.containsKey(j) ? OptionalDouble.of(tested.get(j)) : OptionalDouble.empty()))
                .toList();
        Optional<Obstacle> obstacle = obstacles.computeIfAbsent(
                List.of(cutoff, method.doublyRobust), key -> obstacle(cutoff, method.doublyRobust));
        double used = obstacle.isPresent() ? thresholds.baseline : cutoff;
        return new CutoffDecision(
                used,
                used != thresholds.baseline,
                thresholds.policy(log, used),
                obstacle.isPresent() ? Guarantee.NONE : method.guarantee,
                rows,
                obstacle);
    }

    private Optional<Obstacle> obstacle(double cutoff, boolean doublyRobust) {
        Problem chosen = Problem.of(log, thresholds.policy(log, cutoff), settings);
        Set<Assumptions.Use> uses = EnumSet.of(Assumptions.Use.POLICY_SUPPORT, Assumptions.Use.BASELINE_SUPPORT);
        uses.addAll(doublyRobust ? Set.of(Assumptions.Use.FEATURES, Assumptions.Use.DOUBLY_ROBUST) : Set.of());
        return new Assumptions(chosen, chosen.withPolicy(thresholds.policy(log, thresholds.baseline)), uses).obstacle();
    }
}
