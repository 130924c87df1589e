package vouch.api;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.InvalidLogException;
import vouch.core.Parallel;
import vouch.core.Seeds;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.log.Action;
import vouch.log.Column;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.log.State;
import vouch.log.internal.assemble.UndecidedRows;
import vouch.policy.ActionDistribution;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.policy.Signature;

/** The request "decide these rows". They need no action and no reward. Each method returns a changed copy. */
public final class Scoring {

    private final LogReader rows;
    private final @Nullable Policy policy;
    private final double exploration;
    private final long seed;

    Scoring(LogReader rows, @Nullable Policy policy, double exploration, long seed) {
        this.rows = rows;
        this.policy = policy;
        this.exploration = exploration;
        this.seed = seed;
    }

    /** Sets the policy. */
    public Scoring policy(Policy deciding) {
        return new Scoring(rows, deciding, exploration, seed);
    }

    /**
     * Takes a uniformly random legal action with this probability, so that the next log can judge other policies.
     * {@link Compare#plan} says how much is needed.
     */
    public Scoring exploring(double probability) {
        return new Scoring(rows, policy, Check.fraction(probability, "The probability of exploring"), seed);
    }

    /**
     * Sets the seed, 1 by default. The cells feed it too, so other files get other draws. To decide the very same file
     * again on another day, give another seed.
     */
    public Scoring seed(long value) {
        return new Scoring(rows, policy, exploration, value);
    }

    /** Draws each row's action. */
    public ScoredRows run() {
        if (policy == null || !policy.givesDistribution()) {
            throw new VouchException("Scoring needs a policy that gives the probability of every action. Name one "
                    + "with policy(...), or --target.");
        }
        Optional<Signature> signature = policy.signature();
        UndecidedRows read = rows.undecided(signature.map(Signature::features), signature.flatMap(Signature::actions));
        Log log = read.states();
        signature.ifPresent(own -> own.features().forEach(feature -> requireSeen(log, feature)));
        if (exploration > 0
                && (log.actions().isDiscrete()
                        ? log.actions().size() < 2
                        : !log.actions().isBounded())) {
            throw new VouchException("Exploring needs several actions, or continuous ones with a range, but these are "
                    + log.actions() + ". Declare them all with actions(...), or --actions.");
        }
        Policy acting = exploration == 0 ? policy : Policies.mixture(Policies.uniform(), policy, exploration);
        long own =
                read.cells().stream().reduce(seed, (digest, column) -> column.digest(digest), (first, later) -> later);
        Action[] actions = new Action[log.steps()];
        double[] propensities = new double[log.steps()];
        Parallel.forEach("Scoring", actions.length, Parallel.allowedThreads(), row -> {
            ActionDistribution choice = choice(acting, read, row);
            actions[row] = choice.sample(Seeds.random(own, "action", row));
            propensities[row] = choice.hasDensity() ? choice.probability(actions[row]) : Double.NaN;
        });
        return new ScoredRows(read.cells(), log, List.of(actions), propensities, policy);
    }

    private static void requireSeen(Log log, Feature feature) {
        Column column = log.column(feature.name());
        Set<String> known = Set.copyOf(feature.levels());
        IntStream.range(0, feature.isCategorical() ? log.steps() : 0)
                .filter(row -> !column.text(row).isEmpty() && !known.contains(column.text(row)))
                .findFirst()
                .ifPresent(row -> {
                    throw Signature.unseen(log.state(row), feature);
                });
    }

    private static ActionDistribution choice(Policy acting, UndecidedRows read, int row) {
        State state = read.state(row);
        try {
            return acting.at(state).requireFits(state);
        } catch (VouchException e) {
            throw e instanceof InvalidLogException ? e : read.states().error(row, null, String.valueOf(e.getMessage()));
        }
    }

    @Override
    public String toString() {
        return "Scoring: a request that has not been run yet. Add .run() to decide the rows.";
    }
}
