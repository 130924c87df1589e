package vouch.repro.hcope;

import vouch.repro.Paper;
import vouch.repro.Study;

/** Both of the paper's domains are unpublished, so every experiment runs on a substitute. */
public final class HcopePaper implements Paper {
    static final double DELTA = 0.05;

    @Override
    public String name() {
        return "hcope";
    }

    @Override
    public String citation() {
        return "Thomas, Theocharous and Ghavamzadeh, \"High Confidence Off-Policy Evaluation\", AAAI 2015.";
    }

    @Override
    public void run(Study study) {
        CarExperiment.run(study);
        MarketingExperiment.run(study);
    }
}
