package vouch.policy;

import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.internal.store.Stored;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.fitting.TrainingFingerprint;
import vouch.log.internal.table.ProbabilityColumns;

/**
 * A policy under a name.
 *
 * @param learnedFrom the logs that chose or taught it, beyond any that it knows itself. They play no part in equality
 */
record NamedPolicy(Policy policy, String name, List<TrainingFingerprint> learnedFrom)
        implements Policy, Stored.Source, ProbabilityColumns.Source, Serializable {
    NamedPolicy(Policy policy, String name) {
        this(policy, name, List.of());
    }

    /** A policy that remembers some more logs. */
    static NamedPolicy remembering(Policy policy, List<TrainingFingerprint> logs) {
        NamedPolicy named = policy instanceof NamedPolicy own ? own : new NamedPolicy(policy, policy.name());
        return new NamedPolicy(
                named.policy,
                named.name,
                Stream.concat(named.learnedFrom.stream(), logs.stream()).toList());
    }

    @Override
    public ActionDistribution at(State state) {
        return policy.at(state);
    }

    @Override
    public List<ActionDistribution> atEach(List<State> states) {
        return policy.atEach(states);
    }

    @Override
    public double probability(State state, Action action) {
        return policy.probability(state, action);
    }

    @Override
    public boolean givesDistribution() {
        return policy.givesDistribution();
    }

    @Override
    public boolean wasLearnedFrom(Log log) {
        return policy.wasLearnedFrom(log) || learnedFrom.stream().anyMatch(each -> each.recognise(log));
    }

    @Override
    public Optional<QFunction> actionValues() {
        return policy.actionValues();
    }

    @Override
    public Policy named(String other) {
        return new NamedPolicy(policy, other, learnedFrom);
    }

    @Override
    public Optional<String> prefix() {
        return policy instanceof ProbabilityColumns.Source columns ? columns.prefix() : Optional.empty();
    }

    @Override
    public Optional<String> column() {
        return policy instanceof ProbabilityColumns.Source columns ? columns.column() : Optional.empty();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NamedPolicy that && policy.equals(that.policy) && name.equals(that.name);
    }

    @Override
    public int hashCode() {
        return Objects.hash(policy, name);
    }

    @Override
    public String toString() {
        return name;
    }

    @Override
    public Stored stored() {
        return Stored.of("named")
                .with("name", name)
                .with("policy", Stored.describe(policy))
                .with(
                        "learnedFrom",
                        learnedFrom.isEmpty()
                                ? null
                                : learnedFrom.stream()
                                        .map(TrainingFingerprint::stored)
                                        .toList());
    }

    @Override
    public Optional<Signature> signature() {
        return policy.signature();
    }
}
