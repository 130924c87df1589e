package vouch.method;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import vouch.core.Obstacle;
import vouch.core.Text;
import vouch.core.internal.math.WeightedSum;
import vouch.log.Log;
import vouch.log.internal.table.UnitSizes;
import vouch.method.internal.Assumptions;
import vouch.method.internal.Rounding;
import vouch.method.internal.WeightCheck;

/** How well a log covers a policy, with a plain warning for each thing that undermines the answer. */
public final class Diagnostics {
    /** Beyond this share of the policy's probability, missing support is taken to matter. */
    private static final double SUPPORT_TOLERANCE = 0.01;

    static final int FEW = 50;

    final Coverage coverage;

    /** Whether the logged propensities give ratios whose mean may lie too far from 1. */
    final Optional<Rounding> rounding;

    private final int episodes;
    private final boolean logged;
    private final int steps;
    private final UnitSizes sizes;
    private final double loggedValue;

    /** The total weight of each unit. */
    private final @Nullable WeightedSum weights;

    private final Refutations refutations;
    private final List<String> unsupportedActions = new ArrayList<>();
    private final double unsupportedShare;
    private final List<String> warnings = new ArrayList<>();
    private final Set<String> aboutWeights = new HashSet<>();

    Diagnostics(Problem problem) {
        Log log = problem.outline();
        episodes = problem.episodes();
        logged = log.hasPropensities();
        steps = problem.steps();
        coverage = problem.reduce(Coverage::of, Coverage::merge);
        sizes = UnitSizes.of(problem);
        UnitCoverage byUnit = sizes.isPlain() ? null : problem.reduce(UnitCoverage::of, UnitCoverage::merge);
        loggedValue = log.asLogged((byUnit == null ? coverage.returns : byUnit.returns) / sizes.total());
        weights = byUnit == null || coverage.weights == null ? coverage.weights : byUnit.weights;
        if (weights != null) {
            judge(weights, coverage.rewarded);
        }
        aboutWeights.addAll(warnings);
        Optional<WeightCheck> ratios = Refutations.areTestable(problem) && !isPlainlyNearOne(problem)
                ? Optional.of(WeightCheck.of(problem))
                : Optional.empty();
        rounding = ratios.filter(any -> log.propensityModel().isEmpty()).flatMap(check -> Rounding.of(problem, check));
        refutations = problem.entire()
                .map(entire -> entire.diagnostics().refutations)
                .orElseGet(() -> new Refutations(problem, ratios));
        refutations.propensities().ifPresent(found -> warnings.add(found.toString()));
        if (!refutations.features().isEmpty()) {
            warnings.add(Assumptions.unbalanced(log, refutations.features()).toString());
        }
        double shown = coverage.unsupported() / steps;
        double lacking = ratios.filter(any -> refutations.propensities().isEmpty())
                .map(WeightCheck::lacking)
                .orElse(0.0);
        unsupportedShare = lacking > shown + 5 * SUPPORT_TOLERANCE ? lacking : shown;
        coverage.wanted.stream()
                .forEach(action -> unsupportedActions.add(log.actions().names().get(action)));
        if (lacksSupport() || !unsupportedActions.isEmpty()) {
            warnings.add("The policy puts " + Text.percent(unsupportedShare)
                    + " of its probability on actions without support: "
                    + (unsupportedShare > shown
                            ? "the weights fall that far short of 1, unless the propensities are too high"
                            : unsupportedActions.isEmpty()
                                    ? "in those states the logging policy always did something else"
                                    : "the log never shows " + Text.list(unsupportedActions))
                    + ". The log says nothing about what they earn.");
            aboutWeights.add(warnings.get(warnings.size() - 1));
        }
        log.propensityModel()
                .filter(model -> !problem.settings().assumesNoConfounding())
                .ifPresent(model -> warnings.add("The propensities were estimated by " + model + ", not logged. "
                        + "Intervals ignore that model's error and any unlogged cause of the actions, "
                        + "so they carry no guarantee."));
        if (coverage.cutShort > 0) {
            warnings.add(Text.count(coverage.cutShort, "episode") + " of " + episodes
                    + " did not end but were cut off. Weighted estimators "
                    + "value only the logged steps, while models continue from the last state. To value a fixed number "
                    + "of steps, declare it with horizon(steps), or --horizon.");
        }
    }

    /** Whether a bandit's mean weight is too near 1 for a test to be worth another pass. */
    private boolean isPlainlyNearOne(Problem problem) {
        return problem.longestEpisode() == 1
                && weights != null
                && !weights.isZero()
                && sizes.isPlain()
                && Math.abs(1 / weights.totalOver(episodes) - 1)
                        <= 2 * Math.sqrt(Math.max(0, 1 / weights.effectiveSize() - 1.0 / episodes));
    }

    private void judge(WeightedSum total, int rewarded) {
        if (total.isZero()) {
            warnings.add(
                    "Every weight is zero: the policy would not have produced any of the logged episodes, so the log "
                            + "holds no evidence about it.");
            return;
        }
        double effective = total.effectiveSize();
        if (effective < FEW || effective < 0.1 * sizes.units()) {
            warnings.add("The effective sample size is " + Text.number(effective) + " of "
                    + Text.count(sizes.units(), noun()) + ". "
                    + (effective < FEW
                            ? "That is too few for asymptotic intervals to be trusted."
                            : "A few heavy " + noun() + "s carry the weighted estimates."));
        }
        if (rewarded < FEW / 2 && effective >= FEW) {
            warnings.add("Only " + Text.count(rewarded, "episode")
                    + " that the policy could have produced earned any reward. That is too few for asymptotic "
                    + "intervals to be trusted.");
        }
        double mean = total.totalOver(sizes.total());
        double relativeError = Math.sqrt(Math.max(0, 1 / effective - 1 / sizes.effectiveUnits()));
        if (sizes.units() > 1 && Math.abs(1 / mean - 1) > Math.max(0.05, 3.5 * relativeError)) {
            warnings.add("The mean weight is " + Text.number(mean)
                    + ", but it should be near 1. Either the propensities are wrong, or the log "
                    + "lacks episodes that the policy would produce.");
        }
    }

    /** Whether over 1% of the policy's probability lies on actions that the logging policy could not take. */
    public boolean lacksSupport() {
        return unsupportedShare > SUPPORT_TOLERANCE;
    }

    private String noun() {
        return sizes.units() < episodes ? "unit" : "episode";
    }

    /** The share of the policy's probability on such actions. */
    public double unsupportedShare() {
        return unsupportedShare;
    }

    /** What refutes the propensities, if anything does. */
    public Optional<Obstacle> refutation() {
        return refutations.propensities();
    }

    /** The features that depend on the action even after weighting, as one recorded after it does. */
    public List<String> unbalancedFeatures() {
        return refutations.features();
    }

    /** The same among the columns that the policy reads. */
    public List<String> unbalancedInputs() {
        return refutations.inputs();
    }

    /** The number of independent units. */
    public int units() {
        return sizes.units();
    }

    /** The number of episodes. */
    public int episodes() {
        return episodes;
    }

    /** The number of decisions. */
    public int steps() {
        return steps;
    }

    /** The mean discounted return in the log, which estimates the logging policy's own value. */
    public double loggedValue() {
        return loggedValue;
    }

    /** (ΣW)² / ΣW² over the units' total weights: about how many on-policy units the log is worth. */
    public OptionalDouble effectiveSampleSize() {
        return weights == null ? OptionalDouble.empty() : OptionalDouble.of(weights.effectiveSize());
    }

    /** The largest weight of a whole episode; empty, like the other weight figures, without propensities. */
    public OptionalDouble maxWeight() {
        return coverage.weights == null ? OptionalDouble.empty() : OptionalDouble.of(coverage.weights.largest());
    }

    /** The mean weight of a whole episode, which should be near 1. */
    public OptionalDouble meanWeight() {
        return weights == null ? OptionalDouble.empty() : OptionalDouble.of(weights.totalOver(sizes.total()));
    }

    /** The actions that the policy takes and the log never shows. */
    public List<String> unsupportedActions() {
        return List.copyOf(unsupportedActions);
    }

    /** What undermines the answer, in plain words. */
    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    /** The same for some estimates. Those about the plain weights are left out if each has weights of its own. */
    public List<String> warningsFor(List<Estimate> estimates) {
        boolean plain = estimates.stream()
                .anyMatch(estimate -> estimate.effectiveSampleSize().isEmpty());
        return warnings.stream()
                .filter(warning -> plain || !aboutWeights.contains(warning))
                .toList();
    }

    @Override
    public String toString() {
        String size = Text.count(episodes, "episode") + ", " + Text.count(steps, "step")
                + (units() < episodes ? ", " + Text.count(units(), "unit") : "");
        if (weights == null) {
            return size + (logged ? "" : "; no propensities");
        }
        return size + "; effective sample size " + Text.number(weights.effectiveSize()) + ", largest weight "
                + Text.number(maxWeight().orElseThrow()) + ", mean weight "
                + Text.number(meanWeight().orElseThrow());
    }
}
