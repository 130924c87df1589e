package vouch.repro;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.policy.Policy;
import vouch.simulation.Environment;

/** A learner's policies along one run. */
public final class Checkpoints {
    private Checkpoints() {}

    /**
     * Those at some of the points at which it can be watched, given as shares of the way from the first to the last.
     */
    public static List<Policy> at(Learner learner, Lesson lesson, double... shares) {
        List<Policy> seen = all(learner, lesson);
        return DoubleStream.of(shares)
                .mapToObj(share -> seen.get((int) Math.round(share * (seen.size() - 1))))
                .toList();
    }

    /** Those at every such point. */
    public static List<Policy> all(Learner learner, Lesson lesson) {
        List<Policy> seen = new ArrayList<>();
        learner.learn(lesson.score(policy -> seen.add(policy) ? 1 : 0));
        return seen;
    }

    /** The one that earns most over some episodes. */
    public static Policy best(List<Policy> seen, Environment world, int episodes, long seed) {
        List<Double> means = seen.stream()
                .map(policy -> world.returns(policy, episodes, seed).mean())
                .toList();
        return seen.get(means.indexOf(Collections.max(means)));
    }
}
