package vouch.selection;

import vouch.method.Diagnostics;
import vouch.method.Problem;
import vouch.policy.Policy;

/** One candidate's place in a ranking. */
public final class Candidate {
    private final int rank;
    private final Problem problem;
    private final Score score;

    Candidate(int rank, Problem problem, Score score) {
        this.rank = rank;
        this.problem = problem;
        this.score = score;
    }

    /** Its place, from 1. Tied candidates share the better place. */
    public int rank() {
        return rank;
    }

    /** Its name, which no other candidate has. */
    public String name() {
        return policy().name();
    }

    /** The policy. */
    public Policy policy() {
        return problem.policy();
    }

    /** Its score. */
    public Score score() {
        return score;
    }

    /** How well the log covers it. */
    public Diagnostics diagnostics() {
        return problem.diagnostics();
    }

    @Override
    public String toString() {
        return rank + ". " + name() + ": " + score;
    }
}
