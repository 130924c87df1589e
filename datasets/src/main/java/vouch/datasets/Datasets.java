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

    /** Every public data set. */
    public static List<Dataset> allDatasets() {
        return List.of(openBandit());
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
