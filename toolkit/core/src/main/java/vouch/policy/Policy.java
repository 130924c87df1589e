package vouch.policy;

import java.util.List;
import java.util.Optional;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;

/**
 * A way of choosing actions. Any lambda from a state to a distribution is one; {@link Policies} has the common kinds.
 * A policy is called from several threads at once, and must give the same answer for the same state.
 */
@FunctionalInterface
public interface Policy {
    /** The distribution of its action in a state. */
    ActionDistribution at(State state);

    /** The probability, or density, with which it takes an action in a state. */
    default double probability(State state, Action action) {
        return at(state).requireFits(state).probability(action);
    }

    /**
     * Its distribution in each of some states. A network gives them all in a few products, rounded a little otherwise.
     */
    default List<ActionDistribution> atEach(List<State> states) {
        return states.stream().map(this::at).toList();
    }

    /** Whether {@link #at} works. It does not for a policy known only by its probability of each logged action. */
    default boolean givesDistribution() {
        return true;
    }

    /** The action values in which it is greedy, or its critic, if it has any. Selectors and planners use those. */
    default Optional<QFunction> actionValues() {
        return Optional.empty();
    }

    /** Whether it is known to have been learned from episodes of this log, which then cannot vouch for it. */
    default boolean wasLearnedFrom(Log log) {
        return false;
    }

    /** The columns that it reads and the actions that it gives, if it knows them. */
    default Optional<Signature> signature() {
        return Optional.empty();
    }

    /** The name shown in results. */
    default String name() {
        return "policy";
    }

    /** The same policy under another name. */
    default Policy named(String name) {
        return new NamedPolicy(this, name);
    }
}
