package vouch.estimators.internal.values;

import java.util.List;
import java.util.function.ObjIntConsumer;
import vouch.core.Parallel;
import vouch.estimators.internal.catalogue.AttributeModel;
import vouch.estimators.internal.regress.SparseRegressor;
import vouch.method.CrossFit;
import vouch.method.Problem;
import vouch.method.ValueModel;
import vouch.method.internal.EpisodeBlocks;
import vouch.policy.QFunction;

/** A model fitted without each fold of a log. */
final class FoldFits {
    final List<QFunction> fits;

    /** For each episode, the fit that did not see it. */
    private final QFunction[] unseen;

    /** A user's fit may keep working memory, so only the built-in ones serve several threads at once. */
    private final boolean threadSafe;

    private FoldFits(Problem problem, ValueModel model) {
        QFunction[] byEpisode = new QFunction[problem.episodes()];
        fits = CrossFit.run(
                problem.log(),
                problem.settings(),
                training -> model.fit(problem.withLog(training)),
                (fit, episode) -> byEpisode[episode] = fit);
        unseen = byEpisode;
        threadSafe = model instanceof FittedQ fitted && fitted.regressor() instanceof SparseRegressor;
    }

    /** Where no decision has a successor, a regression is the same for every policy, so candidates share it. */
    static FoldFits of(Problem problem, ValueModel model) {
        return (model instanceof FittedQ || model instanceof AttributeModel)
                        && problem.longestEpisode() == 1
                        && problem.log().truncatedEpisodes() == 0
                ? problem.sharedByPolicies(model, FoldFits.class, () -> new FoldFits(problem, model))
                : new FoldFits(problem, model);
    }

    /** Hands over each episode with the fit that did not see it. */
    void score(Problem problem, ObjIntConsumer<QFunction> score) {
        int threads = problem.settings().threads();
        if (threadSafe) {
            fits.forEach(fit ->
                    EpisodeBlocks.map("Scoring", problem.log(), threads, (from, to) -> score(fit, from, to, score)));
            return;
        }
        Parallel.map("Scoring", fits.size(), threads, fold -> {
            QFunction fit = fits.get(fold);
            synchronized (fit) {
                return score(fit, 0, unseen.length, score);
            }
        });
    }

    @SuppressWarnings("ReferenceEquality")
    private int score(QFunction fit, int from, int to, ObjIntConsumer<QFunction> score) {
        for (int episode = from; episode < to; episode++) {
            if (unseen[episode] == fit) {
                Parallel.checkInterrupt();
                score.accept(fit, episode);
            }
        }
        return to;
    }
}
