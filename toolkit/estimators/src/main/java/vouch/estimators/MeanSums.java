package vouch.estimators;

import java.util.stream.IntStream;
import vouch.bounds.Sample;
import vouch.internal.Moments;
import vouch.method.PointEstimate;

/** The sums behind an estimator that is a plain mean of one term an episode: IS, PDIS, DR and their shrunk forms. */
final class MeanSums implements Sums<MeanSums> {
    final Moments terms = new Moments();

    private final WeightRule rule;

    MeanSums(WeightRule rule) {
        this.rule = rule;
    }

    static PointEstimate estimate(Increments data, WeightRule rule, boolean consistent) {
        double mean = data.sum(() -> new MeanSums(rule)).terms.mean();
        return data.estimate(
                mean,
                () -> Sample.of(IntStream.range(0, data.episodes())
                        .mapToDouble(e -> data.term(e, rule))
                        .toArray()),
                consistent);
    }

    @Override
    public void add(Increments data, int episode) {
        terms.add(data.term(episode, rule));
    }

    @Override
    public void merge(MeanSums other) {
        terms.merge(other.terms);
    }
}
