package vouch.estimators.internal.catalogue;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import vouch.log.Items;
import vouch.method.Problem;

/** How well some attributes explain the rewards of the whole log, which has far more rows than any one policy. */
public final class AttributeFit {
    private AttributeFit() {}

    /** Mallows's Cp of a mean for each cluster: the squared errors, plus twice the rewards' variance for each mean. */
    public static double loss(Problem problem, Items items) {
        Clusters clusters = new Clusters(items.of(problem.outline()));
        int[] clusterOf = clusters.of;
        int count = clusters.members.length;
        double[] sums = problem.reduce(
                part -> {
                    double[] own = new double[2 * count + 1];
                    for (int row = 0; row < part.steps(); row++) {
                        int cluster = clusterOf[part.log().action(row).index()];
                        own[cluster] += part.log().reward(row);
                        own[count + cluster]++;
                        own[2 * count] += Math.pow(part.log().reward(row), 2);
                    }
                    return own;
                },
                MathArrays::ebeAdd);
        double squares = sums[2 * count];
        double variance = squares / problem.steps()
                - Math.pow(Arrays.stream(sums, 0, count).sum() / problem.steps(), 2);
        return squares
                + IntStream.range(0, count)
                        .filter(cluster -> sums[count + cluster] > 0)
                        .mapToDouble(cluster -> 2 * variance - sums[cluster] * sums[cluster] / sums[count + cluster])
                        .sum();
    }
}
