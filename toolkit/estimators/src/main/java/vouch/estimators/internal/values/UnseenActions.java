package vouch.estimators.internal.values;

import org.jspecify.annotations.Nullable;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.ValueModel;
import vouch.policy.QFunction;

/** How much of a policy's value a fitted model has to make up, since the log never shows what the policy would do. */
public final class UnseenActions {
    static final String DETAIL = "unseenShare";

    /** A model that values an action by what it shares with others, and so knows best which ones it cannot value. */
    public interface Generalising {
        /** The policy's mean probability of those. */
        double unseenShare(Problem problem);
    }

    private UnseenActions() {}

    /**
     * The estimate with the share of the policy's episodes that take such an action. Where the states are only labels,
     * no model can tell one's actions from another's, so the share is followed along the policy's path. Otherwise it
     * counts the actions that the log lacks altogether or rules out.
     *
     * @param fit the model on the whole log, if that is at hand
     */
    public static PointEstimate noted(
            PointEstimate estimate, Problem problem, ValueModel model, @Nullable QFunction fit) {
        Log log = problem.log();
        if (model instanceof Generalising own) {
            return estimate.withUnseenShare(own.unseenShare(problem));
        }
        if (!log.actions().isDiscrete()
                || model.equals(LoopingCounts.MODEL)
                || (model instanceof CountModel counts && counts.unseen().isPresent())) {
            return estimate;
        }
        boolean labels = log.states().features().size() <= (log.states().isDiscrete() ? 1 : 0)
                && log.states().features().stream().allMatch(Feature::isCategorical)
                && StateKey.followsFromIndex(log);
        if (!(model instanceof CountModel) && !labels) {
            return estimate.withUnseenShare(problem.diagnostics().unsupportedShare());
        }
        double share = fit != null && fit.details().get(DETAIL) instanceof Double known
                ? known
                : CountModel.unseenShare(problem);
        return (share > 0 ? estimate.withDetail(DETAIL, share) : estimate).withUnseenShare(share);
    }
}
