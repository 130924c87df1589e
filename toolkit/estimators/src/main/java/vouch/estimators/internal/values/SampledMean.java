package vouch.estimators.internal.values;

import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import vouch.core.Seeds;
import vouch.policy.ActionDistribution;
import vouch.policy.Peaked;

/** An unbiased estimate of a policy's mean value, where there are too many actions to value them all on each row. */
public final class SampledMean {
    private static final int DRAWS = 16;

    private SampledMean() {}

    /** A favourite action counts exactly, and only the others are drawn. */
    public static double of(ActionDistribution choice, IntToDoubleFunction value, long seed) {
        RandomGenerator random = Seeds.random(seed, "actions", 0);
        if (choice instanceof Peaked peaked) {
            double even = random.ints(DRAWS, 0, peaked.size())
                    .mapToDouble(value)
                    .average()
                    .orElseThrow();
            return peaked.floor() * peaked.size() * even
                    + (peaked.peak() - peaked.floor()) * value.applyAsDouble(peaked.favourite());
        }
        return IntStream.range(0, DRAWS)
                .map(draw -> choice.sample(random).index())
                .mapToDouble(value)
                .average()
                .orElseThrow();
    }
}
