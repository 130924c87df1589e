package vouch.estimators.internal.weighted;

import java.util.Optional;
import java.util.stream.IntStream;
import vouch.bounds.Sample;
import vouch.log.Log;
import vouch.method.Justification;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Weights;
import vouch.method.internal.Terms;
import vouch.method.internal.Theorem;

/**
 * Importance-weighted returns for finite-sample bounds. Rewards are measured from their limit before they are weighted,
 * so each term stays on one side of the limit however large its weight is. Missing support then only pulls the mean
 * towards the limit, which keeps the bound valid.
 */
public record ShiftedTerms(Problem problem, WeightedForm form) implements PointEstimate.BoundedTerms {
    @Override
    public Sample boundedBelow() {
        return terms(
                1,
                problem.settings().rewards().low(),
                problem.returnsFromRewards().low(),
                problem.possibleReturns().low());
    }

    @Override
    public Sample boundedAbove() {
        return terms(
                        -1,
                        -problem.settings().rewards().high(),
                        -problem.returnsFromRewards().high(),
                        -problem.possibleReturns().high())
                .negated();
    }

    @Override
    public Optional<Justification> justification() {
        return Optional.of(form.own() == null ? Theorem.IMPORTANCE_SAMPLING : Theorem.REWEIGHTED);
    }

    /** The terms for rewards multiplied by {@code sign}, given the least reward and two limits on the least return. */
    private Sample terms(int sign, double leastReward, double leastByRewards, double least) {
        // A return range tighter than the rewards imply says nothing of single steps, so whole episodes are weighted.
        boolean stepwise = !form.whole() && leastByRewards == least;
        WeightedForm own = form;
        double span = problem.possibleReturns().width();
        double greatest = span == 0
                ? least
                : least + span * (problem.isOnPolicy() ? 1 : problem.settings().maxWeight());
        Sample sample = Terms.sample(problem, part -> {
                    Weights weights = own.weights(part);
                    return IntStream.range(0, part.episodes())
                            .mapToDouble(episode -> stepwise
                                    ? stepwiseExcess(part, weights, episode, sign, leastReward)
                                    : wholeExcess(part, weights, episode, sign, least))
                            .map(excess -> Math.min(least + excess, Math.min(greatest, Double.MAX_VALUE)))
                            .toArray();
                })
                .within(least, greatest);
        return span > 0 && Double.isFinite(span) ? sample.withMeanSpan(span) : sample;
    }

    private static double wholeExcess(Problem problem, Weights weights, int episode, int sign, double least) {
        double excess = Math.max(0, sign * problem.log().discountedReturn(episode, problem.discount()) - least);
        return WeightRule.PLAIN.weigh(weights, problem.lastRow(episode), excess);
    }

    /** Only the first step is sure to happen. Later ones may pay 0, as do all those after the episode's end. */
    private static double stepwiseExcess(Problem problem, Weights weights, int episode, int sign, double leastReward) {
        Log log = problem.log();

        int first = log.start(episode);
        int last = problem.lastRow(episode);
        double laterFloor = Math.min(leastReward, 0);
        double excess = 0;
        double factor = 1;
        for (int row = first; row <= last; row++) {
            excess += WeightRule.PLAIN.weigh(
                    weights, row, factor * (sign * log.reward(row) - (row == first ? leastReward : laterFloor)));
            factor *= problem.discount();
        }
        if (laterFloor < 0) {
            excess += WeightRule.PLAIN.weigh(weights, last, -laterFloor * problem.discountMassFrom(last - first + 1));
        }
        return excess;
    }
}
