package vouch.method;

import java.util.Map;

/** A way to learn a policy, from a log or by acting in an environment. */
@FunctionalInterface
public interface Learner {
    /** Learns. The same lesson gives the same policy. */
    Learned learn(Lesson lesson);

    /** The name shown in results. */
    default String name() {
        return "custom";
    }

    /** Every setting that can change what it learns. */
    default Map<String, String> settings() {
        return Map.of();
    }
}
