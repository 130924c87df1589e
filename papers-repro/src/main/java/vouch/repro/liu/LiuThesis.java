package vouch.repro.liu;

import java.util.List;
import vouch.repro.Paper;
import vouch.repro.Study;

/** Chapter 6. The copy at hand lacks its plots, so the claims are orderings from its text, with our tolerances. */
public final class LiuThesis implements Paper {
    @Override
    public String name() {
        return "liu-thesis";
    }

    @Override
    public String citation() {
        return "Liu, \"Towards Practical Offline Reinforcement Learning: Sample Efficient Policy Selection and "
                + "Evaluation\", PhD thesis, University of Alberta, 2024, chapter 6.";
    }

    @Override
    public List<String> notebooks() {
        return List.of("liu-thesis-drift");
    }

    @Override
    public void run(Study study) {
        DriftingBanditClaims.run(study);
        DriftingTreeClaims.run(study);
    }
}
