package vouch.estimators.internal.catalogue;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.log.Action;
import vouch.policy.ActionDistribution;
import vouch.policy.Peaked;

/** A log's actions, grouped by their attributes. */
final class Clusters {

    final int[] of;
    final int[][] members;

    Clusters(List<List<String>> attributes) {
        Map<List<String>, Integer> numbers = new HashMap<>();
        of = attributes.stream()
                .mapToInt(own -> numbers.computeIfAbsent(own, unused -> numbers.size()))
                .toArray();
        List<IntStream.Builder> builders =
                Stream.generate(IntStream::builder).limit(numbers.size()).toList();
        IntStream.range(0, of.length).forEach(action -> builders.get(of[action]).add(action));
        members = builders.stream().map(builder -> builder.build().toArray()).toArray(int[][]::new);
    }

    /** A distribution's probability of one cluster. For the sparse ones that takes no look at its members. */
    double probability(ActionDistribution choice, int cluster) {
        if (choice instanceof Peaked peaked) {
            return members[cluster].length * peaked.floor()
                    + (of[peaked.favourite()] == cluster ? peaked.peak() - peaked.floor() : 0);
        }
        double sum = 0;
        for (int action : members[cluster]) {
            sum += choice.probability(Action.discrete(action));
        }
        return sum;
    }

    /** The total of some probabilities in each cluster. */
    double[] totals(double[] probabilities) {
        double[] totals = new double[members.length];
        IntStream.range(0, of.length).forEach(action -> totals[of[action]] += probabilities[action]);
        return totals;
    }
}
