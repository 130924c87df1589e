package vouch.estimators;

import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import vouch.core.NoEvidenceException;
import vouch.core.Obstacle;
import vouch.core.Reason;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.core.internal.math.Moments;
import vouch.estimators.internal.values.DefaultModel;
import vouch.estimators.internal.weighted.OwnWeights;
import vouch.estimators.internal.weighted.Reweighted;
import vouch.estimators.internal.weighted.Slope;
import vouch.log.Log;
import vouch.log.internal.checks.Densities;
import vouch.method.Estimator;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.method.Weights;
import vouch.policy.Policies;

/**
 * Estimators of a policy that picks a continuous action without noise, such as a dose. No logged action equals its own,
 * so each counts by its nearness under a normal kernel of bandwidth h:
 *
 * <pre>  w = φ((target − action) / h) / (h p),   V = mean(w r)  </pre>
 *
 * <p>Where the actions have a declared range, the kernel is cut off there and scaled to keep its mass. Without a given
 * bandwidth it takes half of the one that SLOPE chooses. The weights are those of {@code smoothed(policy, h)}, which
 * adds that noise to the policy, so the estimate is unbiased for that policy and not for this one. The gap shrinks as
 * h² if the reward is smooth, but nothing limits it, and so there is no guarantee. For one, judge and deploy the
 * smoothed policy. Immutable.
 *
 * <p>Kallus and Zhou (2018), "Policy Evaluation and Optimization with Continuous Treatments", arXiv:1802.06037.
 */
public final class Kernel implements Estimator {

    private static final int BANDWIDTHS = 7;

    /** Each dimension has its own bandwidth. */
    private record Smoothing(List<Double> bandwidths) implements OwnWeights {
        @Override
        public Weights of(Problem part) {
            Densities.require(part.log());
            return part.withPolicy(Policies.smoothed(
                            part.policy(),
                            bandwidths.stream().mapToDouble(h -> h).toArray()))
                    .weights();
        }
    }

    private final String name;
    private final BiFunction<Problem, OwnWeights, PointEstimate> form;
    private final OptionalDouble bandwidth;

    private Kernel(String name, BiFunction<Problem, OwnWeights, PointEstimate> form, OptionalDouble bandwidth) {
        this.name = name;
        this.form = form;
        this.bandwidth = bandwidth;
    }

    /** Kernel importance sampling. */
    public static Kernel kernelIs() {
        return new Kernel("kernel-is", Reweighted::plain, OptionalDouble.empty());
    }

    /** Its self-normalised form. */
    public static Kernel kernelWis() {
        return new Kernel("kernel-wis", Reweighted::selfNormalised, OptionalDouble.empty());
    }

    /** Its doubly robust form, over the default model. */
    public static Kernel kernelDr() {
        return kernelDr(DefaultModel.FITTED);
    }

    /** The same over a regressor. */
    public static Kernel kernelDr(Regressor regressor) {
        return kernelDr(Models.fittedQ(regressor));
    }

    /** A model's value at the policy's own action, plus its weighted errors. Only those errors are smoothed. */
    public static Kernel kernelDr(ValueModel model) {
        return new Kernel(
                "kernel-dr",
                (problem, weights) -> Reweighted.doublyRobust(problem, weights, model),
                OptionalDouble.empty());
    }

    /** Fixes the bandwidth, in the action's units. */
    public Kernel bandwidth(double width) {
        return new Kernel(name, form, OptionalDouble.of(Check.positive(width, "The bandwidth")));
    }

    @Override
    public PointEstimate estimate(Problem problem) {
        Log log = problem.outline();
        if (log.actions().isDiscrete()) {
            throw new VouchException(name + " is for continuous actions, and those of " + log.source() + " are read as "
                    + "discrete. Declare them with continuousAction(...), or --continuous.");
        }
        if (problem.hasDensity() && !problem.isOnPolicy()) {
            throw new VouchException("The policy has a density of its own, so it needs no kernel. Use is, wis or dr.");
        }
        Smoothing smoothing = bandwidth.isPresent() || problem.isOnPolicy()
                ? new Smoothing(Collections.nCopies(log.actions().size(), bandwidth.orElse(1)))
                : tuned(problem);
        PointEstimate estimate = Estimators.orNone(() -> form.apply(problem, smoothing));
        List<Double> widths = smoothing.bandwidths;
        return problem.isOnPolicy()
                ? estimate
                : estimate.withDetail("bandwidth", widths.size() == 1 ? widths.get(0) : widths)
                        .obstructedBy(new Obstacle(
                                Reason.NO_GUARANTEE,
                                "A kernel judges the policy with noise added, and nothing limits how far that is from "
                                        + "the policy itself.",
                                "For a guarantee, judge and deploy smoothed(policy, bandwidth), or add --smooth "
                                        + "BANDWIDTH, "
                                        + "with a bandwidth that was fixed beforehand."));
    }

    /** SLOPE stops where the bias is a few standard errors. Half its bandwidth leaves a quarter of that. */
    private Smoothing tuned(Problem problem) {
        List<Smoothing> tried = candidates(problem);
        int chosen = Slope.choose(
                problem,
                tried.stream()
                        .map(each -> Estimators.orNone(() -> form.apply(problem, each)))
                        .toList());
        return new Smoothing(
                tried.get(chosen).bandwidths.stream().map(width -> width / 2).toList());
    }

    /** Some bandwidths from a twentieth of the logged actions' deviation up to all of it. */
    private static List<Smoothing> candidates(Problem problem) {
        int dimensions = problem.outline().actions().size();

        List<Double> deviations = IntStream.range(0, dimensions)
                .mapToObj(d -> problem.reduce(
                        part -> Moments.of(IntStream.range(0, part.steps())
                                .mapToDouble(row -> part.log().action(row).values()[d])
                                .toArray()),
                        Moments::merge))
                .map(moments -> Math.sqrt(moments.variance()))
                .toList();
        if (deviations.stream().anyMatch(deviation -> !(deviation > 0 && Double.isFinite(deviation)))) {
            throw new NoEvidenceException("The logged actions do not vary, so no bandwidth can be chosen.");
        }
        return IntStream.range(0, BANDWIDTHS)
                .mapToObj(i -> new Smoothing(deviations.stream()
                        .map(deviation -> deviation * Math.pow(20, i / (BANDWIDTHS - 1.0) - 1))
                        .toList()))
                .toList();
    }

    @Override
    public boolean takesSamplingWeights() {
        return true;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String toString() {
        return name;
    }
}
