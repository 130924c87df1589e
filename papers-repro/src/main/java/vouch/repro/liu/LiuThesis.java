package vouch.repro.liu;

import java.util.List;
import vouch.method.DriftEstimator;
import vouch.repro.Chapter;
import vouch.repro.Opening;
import vouch.repro.Paper;

/**
 * Chapters 4 to 6. The copy at hand lacks its plots, so the claims are orderings from its text, with our tolerances.
 */
public final class LiuThesis implements Paper {
    private static final Chapter DRIFT = new Chapter("drift", 14, 19, study -> {
                DriftingBanditClaims.run(study);
                DriftingTreeClaims.run(study);
            })
            .revised(1);

    @Override
    public String name() {
        return "liu-thesis";
    }

    @Override
    public String citation() {
        return "Liu, \"Towards Practical Offline Reinforcement Learning: Sample Efficient Policy Selection and "
                + "Evaluation\", PhD thesis, University of Alberta, 2024. To \"beat\" is to lead by a "
                + "paired 95% interval that excludes zero.";
    }

    @Override
    public int revision() {
        return DRIFT.revision();
    }

    @Override
    public Opening<?> opening() {
        return new Opening<>(DriftEstimator.class, DriftingTreeClaims::enter);
    }

    @Override
    public List<Chapter> chapters() {
        return List.of(
                new Chapter("selection", 1, 6, BellmanClaims::run).revised(1),
                new Chapter("exogenous", 7, 13, study -> {
                            MarketClaims.run(study);
                            TraceClaims.run(study);
                            SubstituteClaims.run(study);
                        })
                        .revised(1),
                DRIFT);
    }
}
