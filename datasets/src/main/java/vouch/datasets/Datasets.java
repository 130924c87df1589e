package vouch.datasets;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import vouch.log.Log;
import vouch.log.LogReader;

/** The catalogue of public data, and the bundled sample log. */
public final class Datasets {
    private Datasets() {}

    /**
     * The public sample of the Open Bandit Dataset, campaign "men": 10,000 impressions of 34 fashion items under each
     * of two logging policies. The files are "bts-men" (Bernoulli Thompson sampling) and "random-men".
     */
    public static Dataset openBandit() {
        return new Dataset(
                "open-bandit",
                "clicks on 34 fashion items at ZOZOTOWN, November 2019, under Thompson sampling and at random",
                "Yuta Saito, Shunsuke Aihara, Megumi Matsutani and Yusuke Narita, with ZOZO Research. Please cite "
                        + "\"Open Bandit Dataset and Pipeline: Towards Realistic and Reproducible Off-Policy "
                        + "Evaluation\", arXiv:2008.07146.",
                "Apache-2.0, the licence of the repository st-tech/zr-obp, which names no other for the sample.",
                reader -> reader.action("item_id")
                        .actions(34)
                        .reward("click")
                        .propensity("propensity_score")
                        .categories("position")
                        .ignore("timestamp"));
    }

    /**
     * A French experiment on counselling for 33,797 job seekers, in the file "behaghel". Action 1 is the public
     * programme and action 0 the private one, and the reward is 1 for a job within six months. The column "sw" holds
     * sampling weights, without which the rows do not represent the population. There are no propensities.
     */
    public static Dataset frenchJobs() {
        return new Dataset(
                "french-jobs",
                "public against private counselling for 33,797 job seekers, from a randomised experiment",
                "L. Behaghel, B. Crépon and M. Gurgand, \"Private and Public Provision of Counseling to Job "
                        + "Seekers: Evidence from a Large Controlled Experiment\", AEJ: Applied Economics 6(4), "
                        + "2014. Converted to CSV for N. Kallus, \"Treatment Effect Risk: Bounds and Inference\".",
                "CC BY 4.0, copyright 2014 American Economic Association, without warranty.",
                reader -> reader.action("A_public").reward("Y").carry("sw").ignore("A_private", "A_standard"));
    }

    /** Every public data set. */
    public static List<Dataset> allDatasets() {
        return List.of(openBandit(), frenchJobs());
    }

    /**
     * A generated log of 5,000 offers made to a shop's visitors, with two candidates in the columns {@code target_} and
     * {@code blanket_}. It needs no network.
     */
    public static Log offers() {
        return LogReader.of("offers.csv", resource("samples/offers.csv"))
                .action("offer")
                .reward("bought")
                .propensity("p")
                .candidates("blanket")
                .load();
    }

    static byte[] resource(String name) {
        try (InputStream in = Objects.requireNonNull(Datasets.class.getResourceAsStream(name), name)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
