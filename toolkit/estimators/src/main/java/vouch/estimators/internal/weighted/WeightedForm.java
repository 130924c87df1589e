package vouch.estimators.internal.weighted;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import vouch.core.Merge;
import vouch.core.Parallel;
import vouch.core.Work;
import vouch.core.internal.store.Shipped;
import vouch.estimators.FittedModel;
import vouch.estimators.internal.values.ActionValues;
import vouch.method.Problem;
import vouch.method.ValueModel;
import vouch.method.Weights;
import vouch.method.internal.EpisodeBlocks;

/**
 * Which {@link Increments} a weighted estimator has. It sums them over a log in memory, in a file or on a cluster
 * alike.
 *
 * @param model null unless the estimator is doubly robust
 * @param own null unless other weights stand in for the product of the ratios
 */
public record WeightedForm(
        boolean whole,
        @Nullable Shipped<ValueModel> model,
        @Nullable OwnWeights own) implements Serializable {
    public static final WeightedForm WHOLE_EPISODES = new WeightedForm(true, null, null);
    public static final WeightedForm PER_DECISION = new WeightedForm(false, null, null);

    public static WeightedForm doublyRobust(ValueModel model) {
        return new WeightedForm(false, new Shipped<>(ValueModel.class, model), null);
    }

    WeightedForm under(OwnWeights weights) {
        return new WeightedForm(whole, model, weights);
    }

    /** The weights of a log in memory, or of one part. */
    Weights weights(Problem problem) {
        return own == null || problem.isOnPolicy()
                ? problem.weights()
                : problem.shared(own, Weights.class, () -> own.of(problem));
    }

    /** Gives the increments of the episodes from one up to another. */
    private Parallel.Block<Increments> on(Problem problem) {
        // A log without propensities should fail before any model is fitted.
        Weights weights = weights(problem);
        ActionValues values = model == null ? null : ActionValues.crossFitted(problem, model.get());
        return (from, to) -> new Increments(problem, this, weights, values, from, to);
    }

    /** All the increments of a log in memory, or of one part. */
    public Increments all(Problem problem) {
        return on(problem).apply(0, problem.log().episodes()).ready();
    }

    /** Does work on one stretch of episodes after another, and merges the results. */
    public <S> S reduce(Problem problem, Work<Increments, S> work, Merge<S> merge) {
        if (model != null) {
            FittedModel.requireUnseen(model.get(), problem);
        }
        return problem.reduce(
                part -> {
                    Parallel.Block<Increments> stretches = on(part);
                    return EpisodeBlocks.reduce(
                            "Summing", part, (from, to) -> work.on(stretches.apply(from, to)), merge);
                },
                merge);
    }

    /** The same, with what the weights and the model have to confess. */
    <S> Totals<S> total(Problem problem, Work<Increments, S> work, Merge<S> merge) {
        return reduce(
                problem, data -> new Totals<>(data, work.on(data)), (earlier, later) -> earlier.merge(later, merge));
    }
}
