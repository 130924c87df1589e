package vouch.selection;

import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.core.Parallel;
import vouch.core.Text;
import vouch.core.internal.math.WeightedSum;
import vouch.log.Log;
import vouch.log.internal.table.UnitSizes;
import vouch.method.Diagnostics;
import vouch.method.Estimate;
import vouch.method.Problem;

/** Withholds the score of a candidate about which the log says next to nothing, so that one lucky row cannot win. */
record WithEvidence(Selector selector) implements Selector {
    private static final int ENOUGH = 10;
    private static final int LEAST = 2;
    private static final double MOST_UNSUPPORTED = 0.25;

    @Override
    public List<Score> score(List<Problem> candidates) {
        List<Score> scores = Ranking.scoresOf(selector, candidates);
        return Parallel.map(
                "Weighing the evidence",
                scores.size(),
                candidates.get(0).settings().threads(),
                i -> {
                    Score score = scores.get(i);
                    return score.estimate()
                            .filter(any -> score.value().isPresent())
                            .flatMap(estimate -> lack(candidates.get(i), estimate))
                            .map(cause -> Score.none("It lacks evidence: " + cause + ", so it is not ranked."))
                            .orElse(score);
                });
    }

    private static Optional<String> lack(Problem candidate, Estimate estimate) {
        Diagnostics diagnostics = candidate.diagnostics();
        if (estimate.effectiveSampleSize().isPresent()) {
            double size = estimate.effectiveSampleSize().getAsDouble();
            return size < Math.max(LEAST, Math.min(ENOUGH, diagnostics.units() / 10.0))
                    ? Optional.of("its effective sample size is " + Text.number(size))
                    : Optional.empty();
        }
        boolean modelled = estimate.bound().isEmpty() || estimate.details().containsKey("model");
        if (diagnostics.unsupportedShare() > MOST_UNSUPPORTED) {
            return Optional.of(Text.percent(diagnostics.unsupportedShare())
                    + " of its probability lies on actions without support");
        }
        if (modelled && !candidate.log().actions().isDiscrete()) {
            // A model carries evidence over to nearby actions, which weights do not measure.
            return Optional.empty();
        }
        double decisions = effectiveUnits(candidate);
        double episodes = modelled
                ? Double.POSITIVE_INFINITY
                : diagnostics.effectiveSampleSize().orElse(Double.POSITIVE_INFINITY);
        return decisions < Math.max(LEAST, Math.min(ENOUGH, diagnostics.units() / 10.0)) - 1e-9
                        || episodes < LEAST - 1e-9
                ? Optional.of("its effective sample size is " + Text.number(Math.min(decisions, episodes)))
                : Optional.empty();
    }

    /**
     * The effective number of units behind its single decisions. Without propensities, each agreeing one counts alike.
     */
    private static double effectiveUnits(Problem candidate) {
        Log log = candidate.log();
        if (!candidate.hasWeights() && !log.actions().isDiscrete()) {
            return log.units();
        }
        IntToDoubleFunction ratio = candidate.hasWeights() ? candidate.weights()::ratio : candidate::probability;
        WeightedSum sum = new WeightedSum();
        DoubleStream.of(UnitSizes.sums(
                        log,
                        e -> IntStream.range(log.start(e), log.end(e))
                                .mapToDouble(ratio)
                                .sum()))
                .forEach(weight -> sum.add(weight, 0, 0));
        return sum.effectiveSize();
    }

    @Override
    public boolean takesSamplingWeights() {
        return true;
    }

    @Override
    public String name() {
        return selector.name();
    }
}
