package vouch.policy;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.internal.store.Stored;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.fitting.TrainingFingerprint;

/** A built-in policy, with the data from which it can be made again. */
record DescribedPolicy(Policy policy, Supplier<Stored> description, List<Policy> parts)
        implements Policy, Stored.Source {
    @Override
    public ActionDistribution at(State state) {
        return policy.at(state);
    }

    @Override
    public boolean wasLearnedFrom(Log log) {
        return parts.stream().anyMatch(part -> part.wasLearnedFrom(log));
    }

    @Override
    public Stored stored() {
        return description.get();
    }

    /** Makes the policies of this package again. */
    public static final class Restorer implements Stored.Restorer {
        @Override
        public @Nullable Policy restore(Stored stored) {
            return switch (stored.kind()) {
                case "named" ->
                    stored.has("learnedFrom")
                            ? NamedPolicy.remembering(
                                    inner(stored).named(stored.text("name")),
                                    stored.children("learnedFrom").stream()
                                            .map(TrainingFingerprint::restore)
                                            .toList())
                            : inner(stored).named(stored.text("name"));
                case "uniform" -> Policies.uniform();
                case "always" -> Policies.always(stored.text("action"));
                case "table by index" -> Policies.tabular(stored.rows("probabilities"));
                case "table by label" -> byLabel(stored.texts("states"), stored.rows("probabilities"));
                case "softmax-linear" -> Policies.softmaxLinear(stored.rows("weights"));
                case "gaussian-linear" -> Policies.gaussian(stored.rows("weights"), stored.doubles("deviations"));
                case "epsilon-greedy" -> Policies.epsilonGreedy(inner(stored), stored.number("epsilon"));
                case "smoothed" -> Policies.smoothed(inner(stored), stored.doubles("deviations"));
                case "without noise" -> Policies.withoutNoise(inner(stored));
                case "softened" ->
                    new Softened(
                            inner(stored),
                            stored.flag("friendly"),
                            stored.number("alpha"),
                            stored.number("beta"),
                            Long.parseLong(stored.text("seed")));
                case "mixture" ->
                    Policies.mixture(
                            stored.children("policies").stream()
                                    .map(part -> part.restore(Policy.class))
                                    .toList(),
                            stored.doubles("shares"));
                case "action column" -> Policies.fromActionColumn(stored.text("column"));
                case "columns" -> Policies.fromColumns(stored.text("prefix"));
                case "logged action" ->
                    stored.has("column")
                            ? Policies.fromProbabilityColumn(stored.text("column"))
                            : Policies.loggingPolicy();
                default -> null;
            };
        }

        private static Policy inner(Stored stored) {
            return stored.child("policy").restore(Policy.class);
        }

        private static Policy byLabel(List<String> states, double[][] rows) {
            return Policies.tabular(
                    IntStream.range(0, rows.length).boxed().collect(Collectors.toMap(states::get, i -> rows[i])));
        }
    }

    @Override
    public Optional<Signature> signature() {
        return parts.isEmpty() ? policy.signature() : parts.get(0).signature();
    }
}
