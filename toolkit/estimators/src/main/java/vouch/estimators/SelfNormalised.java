package vouch.estimators;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import vouch.bounds.Sample;
import vouch.internal.WeightedSum;
import vouch.method.PointEstimate;
import vouch.method.Weights;

/** A self-normalised estimate (WIS, PDWIS or WDR), with the terms that its intervals need. */
final class SelfNormalised {
    final Increments data;
    final RatioSums sums;

    private final boolean hasModel;

    SelfNormalised(Increments data, boolean hasModel) {
        this.data = data;
        this.hasModel = hasModel;
        this.sums = data.sum(RatioSums::new);
    }

    PointEstimate estimate() {
        int reach = data.reach();
        if (!hasModel && reach > 0) {
            return PointEstimate.none("Every weight is zero from step " + reach
                    + " on, so the log holds no evidence about the later rewards. Use wdr, or soften the "
                    + "policy with epsilonGreedy.");
        }
        return data.estimate(sums.value(0), this::sample, true);
    }

    Sample sample() {
        return Sample.of(linearised()).withStatistic(counts -> {
            RatioSums resample = new RatioSums();
            for (int episode = 0; episode < counts.length; episode++) {
                if (counts[episode] > 0) {
                    resample.add(data, episode, counts[episode]);
                }
            }
            return resample.value(hasModel ? 0 : Double.NaN);
        });
    }

    /**
     * The delta method's terms: start + Σ_t [m_t + n u_t (x_t − m_t)], where m_t is the weighted mean at step t and u_t
     * the episode's share of that step's weight. Steps after an episode's end are summed once for all episodes,
     * relative to the weight of those that have ended, so no ratio exceeds 1.
     */
    private double[] linearised() {
        List<WeightedSum> totals = sums.totals();
        List<WeightedSum> ended = sums.ended();
        int steps = totals.size();
        double[] means = totals.stream()
                .mapToDouble(step -> step.isZero() ? 0 : step.mean())
                .toArray();
        double[] tails = new double[steps];
        for (int t = steps - 1; t >= 0; t--) {
            tails[t] = means[t] * totals.get(t).share(ended.get(t))
                    + (t + 1 < steps ? ended.get(t + 1).share(ended.get(t)) * tails[t + 1] : 0);
        }
        double centre = DoubleStream.of(means).sum();
        Weights weights = data.weights;
        double[] terms = new double[data.episodes()];
        Arrays.setAll(terms, episode -> {
            int first = data.first(episode);
            int last = data.last(episode);
            double pull = 0;
            for (int row = first; row <= last; row++) {
                pull += totals.get(row - first).share(weights.mantissa(row), weights.exponent(row))
                        * (data.at(row) - means[row - first]);
            }
            int after = last - first + 1;
            if (after < steps) {
                pull -= ended.get(after).share(weights.mantissa(last), weights.exponent(last)) * tails[after];
            }
            return data.start(episode) + centre + terms.length * pull;
        });
        return terms;
    }
}
