package vouch.gymnasium;

import java.util.List;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.log.ActionSpace;

/** Names for the entries of Gymnasium's arrays. They are the same for simulators and files, so policies serve both. */
final class Boxes {
    private Boxes() {}

    static List<String> names(String stem, int count) {
        return IntStream.range(0, count).mapToObj(i -> stem + "_" + i).toList();
    }

    /** Continuous actions, with ranges if every dimension has a finite one. */
    static ActionSpace actions(int dimensions, double[] low, double[] high) {
        ActionSpace actions = ActionSpace.continuous(names("action", dimensions).toArray(String[]::new));
        boolean bounded = low.length == dimensions
                && high.length == dimensions
                && IntStream.range(0, dimensions).allMatch(d -> high[d] > low[d] && Double.isFinite(high[d] - low[d]));
        return bounded
                ? actions.within(IntStream.range(0, dimensions)
                        .mapToObj(d -> new Range(low[d], high[d]))
                        .toArray(Range[]::new))
                : actions;
    }
}
