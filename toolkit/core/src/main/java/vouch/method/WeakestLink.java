package vouch.method;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.bounds.Sample;
import vouch.core.Guarantee;
import vouch.core.Obstacle;
import vouch.core.Reason;
import vouch.core.Text;
import vouch.log.internal.table.UnitSizes;
import vouch.method.internal.Assumptions;
import vouch.method.internal.Theorem;

/** Works out the guarantee of a bound on an estimate, from the bound, the estimator and what the log refutes. */
final class WeakestLink {
    static final Obstacle NO_SPREAD = new Obstacle(
            Reason.TOO_LITTLE_EVIDENCE,
            "Every episode gives the same number, so the log does not show how much they can vary.",
            "Declare the range of the rewards with rewardsIn(low, high), or --reward-range "
                    + "LO:HI, or log more episodes.");

    private final Problem problem;
    private final Problem working;
    private final Estimator estimator;
    private final @Nullable Bound asked;
    private final PointEstimate point;
    private final Set<String> warnings;

    WeakestLink(
            Problem problem,
            Problem working,
            Estimator estimator,
            @Nullable Bound asked,
            PointEstimate point,
            Set<String> warnings) {
        this.problem = problem;
        this.working = working;
        this.estimator = estimator;
        this.asked = asked;
        this.point = point;
        this.warnings = warnings;
    }

    void noteReplaced(String used) {
        if (asked != null && asked.needs() != Bound.Needs.NOTHING) {
            warnings.add("The " + asked.name()
                    + " bound holds only for unbiased terms with a known limit, which is and pdis "
                    + "have. This estimate uses "
                    + used + " instead.");
        }
    }

    Basis ownBasis() {
        noteReplaced(point.ownIntervalName);
        return weakest(point.ownIntervalName, Guarantee.ASYMPTOTIC, null, null, Set.of(Assumptions.Use.POLICY_SUPPORT));
    }

    Basis approximateBasis(Bound bound, Sample sample, @Nullable Problem second, @Nullable PointEstimate other) {
        Basis basis = basis(
                bound,
                Guarantee.ASYMPTOTIC,
                second,
                other,
                Set.of(Assumptions.Use.POLICY_SUPPORT, Assumptions.Use.BASELINE_SUPPORT));
        return basis.obstacle() == null && sample.variance() == 0 ? Basis.none(bound.name(), NO_SPREAD) : basis;
    }

    Basis basis(
            Bound bound,
            Guarantee ceiling,
            @Nullable Problem second,
            @Nullable PointEstimate other,
            Set<Assumptions.Use> support) {
        Basis basis = weakest(bound.name(), bound.guarantee().and(ceiling), second, other, support);
        if (bound.needsIdenticalDraws() && problem.loggers().size() > 1) {
            Obstacle several = new Obstacle(
                    Reason.NO_GUARANTEE,
                    "The " + bound.name() + " bound assumes one logging policy, and this log has several.",
                    "Use betting or hcope.");
            warnings.add(several.toString());
            return Basis.none(bound.name(), Objects.requireNonNullElse(basis.obstacle(), several));
        }
        if (basis.obstacle() != null || Bounds.isBuiltIn(bound)) {
            return basis;
        }
        return new Basis(
                basis.bound(),
                basis.guarantee(),
                Stream.concat(
                                basis.assumptions().stream(),
                                Stream.of(
                                        Assumptions.claimed("the bound " + bound.name() + " is " + bound.guarantee())))
                        .toList(),
                null);
    }

    Obstacle unjustified() {
        return asked instanceof EstimatorBound || (asked != null && asked.guarantee() == Guarantee.NONE)
                ? new Obstacle(
                        Reason.NO_GUARANTEE,
                        "The " + asked.name()
                                + " bound is approximate: nothing limits the probability that it is wrong.",
                        "For a guarantee, name no bound.")
                : new Obstacle(
                        Reason.NO_GUARANTEE,
                        "Nothing limits the bias of " + estimator.name() + " here.",
                        "For a guarantee, use is, pdis or dr, on episodes that the policy could "
                                + "have produced to their end.");
    }

    private Basis weakest(
            String bound,
            Guarantee ceiling,
            @Nullable Problem second,
            @Nullable PointEstimate other,
            Set<Assumptions.Use> support) {
        Justification justification = ceiling == Guarantee.FINITE_SAMPLE
                ? point.boundedJustification().orElse(null)
                : other != null && other.justification == null ? null : point.justification;
        boolean claimed = justification != null && !(justification instanceof Theorem);
        Set<Assumptions.Use> uses = new HashSet<>(point.typicalWeight.isPresent() ? Set.of() : support);
        // What a user's estimator reads is unknown.
        uses.addAll(point.usesFeatures || claimed ? Set.of(Assumptions.Use.FEATURES) : Set.of());
        uses.addAll(justification == Theorem.DOUBLY_ROBUST ? Set.of(Assumptions.Use.DOUBLY_ROBUST) : Set.of());
        Assumptions grounds = new Assumptions(
                problem,
                second == null ? null : problem.hasSameLog(second) ? second : problem.withPolicy(second.policy()),
                uses);
        Obstacle obstacle = grounds.obstacle()
                .or(() -> Optional.ofNullable(point.obstacle))
                .or(() -> Optional.ofNullable(other).map(baseline -> baseline.obstacle))
                .orElse(null);
        if (obstacle != null
                && (obstacle.reason() == Reason.NO_GUARANTEE || obstacle.reason() == Reason.FEATURE_FOLLOWS_ACTION)
                && !problem.diagnostics().warnings().contains(obstacle.toString())) {
            warnings.add(obstacle.toString());
        }
        if (obstacle != null || justification == null || ceiling == Guarantee.NONE) {
            return Basis.none(bound, Objects.requireNonNullElseGet(obstacle, this::unjustified));
        }
        List<String> assumptions = grounds.assumptions();
        if (claimed) {
            assumptions.add(Assumptions.claimed(justification.statement()));
        }
        if (ceiling == Guarantee.FINITE_SAMPLE && !UnitSizes.of(working).isPlain()) {
            assumptions.add(
                    Double.isFinite(working.settings().maxUnitSize())
                            ? "No unit can have more than the declared "
                                    + Text.exact(working.settings().maxUnitSize())
                                    + " episodes, with their sampling weights."
                            : "Every unit has "
                                    + Text.number(UnitSizes.of(working).largest())
                                    + " episodes, with their sampling weights, as all do here.");
        }
        assumptions.add(
                ceiling == Guarantee.FINITE_SAMPLE
                        ? "No episode can break the declared limits, which put "
                                + (problem.outline().isCost() ? "costs" : "returns") + " in "
                                + Declarations.asLogged(problem.outline(), problem.possibleReturns()) + "."
                        : "The log is large enough for the estimate's error to be nearly normal.");
        return new Basis(bound, ceiling, List.copyOf(assumptions), null);
    }
}
