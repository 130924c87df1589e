package vouch.policy;

import java.util.function.Function;
import vouch.log.LogRow;
import vouch.log.State;

/**
 * Policies that fill a slate from scores. On a log of slates the items above a position are illegal there, so each of
 * these gives an item's probability given those above it.
 */
public final class RankingPolicies {

    private RankingPolicies() {}

    /** Draws each position's item in proportion to the exponential of its score, among those that are left. */
    public static Policy plackettLuce(Function<State, double[]> scores) {
        return Policies.softmax(scores).named("Plackett-Luce");
    }

    /** The same with the scores in the log's columns {@code prefix_<item>}. */
    public static Policy plackettLuce(String prefix) {
        return plackettLuce(columns(prefix)).named("Plackett-Luce " + prefix);
    }

    /** Lists the items from the highest score down. Ties are broken at random. */
    public static Policy topK(Function<State, double[]> scores) {
        return Policies.greedy(scores).named("top-k");
    }

    /** The same with the scores in the log's columns {@code prefix_<item>}. */
    public static Policy topK(String prefix) {
        return topK(columns(prefix)).named("top-k " + prefix);
    }

    private static Function<State, double[]> columns(String prefix) {
        return state -> {
            LogRow origin = ColumnPolicy.origin(state, prefix);
            return origin.log().actionColumns(prefix).stream()
                    .mapToDouble(column -> origin.log().number(origin.row(), column))
                    .toArray();
        };
    }
}
