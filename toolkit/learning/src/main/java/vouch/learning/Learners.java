package vouch.learning;

/** The tabular and linear learners, for {@code Vouch.learn}. */
public final class Learners {
    private Learners() {}

    /** SARSA, which learns the values of its own exploring policy. */
    public static TemporalDifference sarsa() {
        return new TemporalDifference(true);
    }

    /** Q-learning, which learns the values of the greedy policy while it explores. */
    public static TemporalDifference qLearning() {
        return new TemporalDifference(false);
    }
}
