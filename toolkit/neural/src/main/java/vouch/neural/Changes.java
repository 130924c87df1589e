package vouch.neural;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.InvalidLogException;
import vouch.core.Range;
import vouch.internal.Transitions;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.log.State;
import vouch.neural.internal.Codec;
import vouch.neural.internal.Floats;
import vouch.neural.internal.Scale;

/**
 * A log as a dynamics model learns it. The targets of a row are the change in each feature, the reward, and whether the
 * episode ended. One that the log does not tell is NaN: a log has no state after an end, and an episode that ran out of
 * time might have gone on.
 */
final class Changes {
    final Codec codec;
    /** For the changes and the reward. */
    final Scale scale;
    /** What the log spans of each feature and then of the reward. */
    final List<Range> spans;

    final boolean canEnd;
    private final Log log;
    private final int[] next;
    private final boolean clocked;

    Changes(Log log) {
        requireNumbers(log);
        this.log = log;
        this.next = Transitions.successors(log);
        this.clocked = Transitions.endsByClock(log, log.horizon());
        this.codec = Codec.of(log, log.actions());
        this.scale = Scale.of(log.steps(), this::unscaled);
        this.canEnd = IntStream.range(0, log.steps()).anyMatch(row -> ended(row) == 1);
        this.spans = Stream.concat(
                        IntStream.range(0, log.states().width())
                                .mapToObj(f -> IntStream.range(0, log.rows())
                                        .mapToDouble(row -> log.state(row).feature(f))),
                        Stream.of(IntStream.range(0, log.steps()).mapToDouble(log::reward)))
                .map(DoubleStream::summaryStatistics)
                .map(seen -> new Range(seen.getMin(), seen.getMax()))
                .toList();
    }

    private static void requireNumbers(Log log) {
        List<Feature> features = log.states().features();
        if (features.isEmpty() || log.states().isDiscrete() || features.stream().anyMatch(Feature::isCategorical)) {
            throw new InvalidLogException(
                    log.source(),
                    -1,
                    features.stream()
                            .filter(Feature::isCategorical)
                            .map(Feature::name)
                            .findFirst()
                            .orElse(null),
                    "a Gaussian model needs states that are all numbers. List such features with "
                            + "features(...), or use countModel() for discrete states.");
        }
        for (int row = 0; row < log.rows(); row++) {
            State state = log.state(row);
            for (int f = 0; f < features.size(); f++) {
                if (Double.isNaN(state.feature(f))) {
                    throw log.error(
                            row,
                            features.get(f).name(),
                            "it is empty, and a dynamics model needs whole states. Fill it in, or drop its episode.");
                }
            }
        }
    }

    private double[] unscaled(int row) {
        double[] here = log.state(row).vector();
        double[] targets = new double[here.length + 1];
        Arrays.setAll(
                targets,
                f -> f == here.length
                        ? log.reward(row)
                        : next[row] < 0 ? Double.NaN : log.state(next[row]).feature(f) - here[f]);
        return targets;
    }

    private double ended(int row) {
        if (next[row] != Transitions.END) {
            return 0;
        }
        return clocked && log.step(row) == log.longestEpisode() - 1 ? Double.NaN : 1;
    }

    /** The number of targets. */
    int width() {
        return spans.size() + 1;
    }

    /** A row's inputs, then its scaled targets, then for each target 1 if it is known. */
    float[] example(int row) {
        double[] targets = unscaled(row);
        double ended = ended(row);
        double[] known = DoubleStream.concat(DoubleStream.of(targets), DoubleStream.of(canEnd ? ended : Double.NaN))
                .map(value -> Double.isNaN(value) ? 0 : 1)
                .toArray();
        return Floats.join(
                codec.state(log.state(row)),
                codec.action(log.action(row)),
                scale.apply(targets),
                Floats.of(ended == 1 ? 1 : 0),
                Floats.of(known));
    }
}
