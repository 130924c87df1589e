package vouch.neural;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Measures of how little an {@link Ensemble} knows about a state and action, over all members and in the log's units.
 */
public enum Uncertainty {
    /** The greatest length of a member's vector of deviations, as in MOPO (Yu and others, 2020). */
    LARGEST_DEVIATION,
    /** The mean of those lengths. */
    MEAN_DEVIATION,
    /** The greatest distance of a member's mean next state from the members' average. */
    DISAGREEMENT;

    double of(List<Ensemble.Prediction> members) {
        if (this != DISAGREEMENT) {
            DoubleSummaryStatistics lengths = members.stream()
                    .mapToDouble(member -> Math.hypot(
                            member.rewardDeviation(),
                            Math.sqrt(member.deviations().stream()
                                    .mapToDouble(d -> d * d)
                                    .sum())))
                    .summaryStatistics();
            return this == LARGEST_DEVIATION ? lengths.getMax() : lengths.getAverage();
        }
        double[] average = IntStream.range(0, members.get(0).next().size())
                .mapToDouble(f -> members.stream()
                        .mapToDouble(member -> member.next().get(f))
                        .average()
                        .orElseThrow())
                .toArray();
        return members.stream()
                .mapToDouble(member -> Math.sqrt(IntStream.range(0, average.length)
                        .mapToDouble(f -> Math.pow(member.next().get(f) - average[f], 2))
                        .sum()))
                .max()
                .orElseThrow();
    }
}
