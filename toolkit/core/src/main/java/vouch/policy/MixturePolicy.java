package vouch.policy;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.core.internal.math.Draw;
import vouch.core.internal.store.Stored;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;

/** At every decision, follows one of several policies, drawn afresh with fixed probabilities. */
final class MixturePolicy implements Policy, Stored.Source {
    private final List<Policy> parts;
    private final double[] shares;

    MixturePolicy(List<Policy> parts, double[] shares) {
        double sum = DoubleStream.of(shares)
                .map(share -> Check.fraction(share, "A policy's share"))
                .sum();
        if (parts.size() != shares.length || Math.abs(sum - 1) > 1e-9) {
            throw new VouchException("A mixture of " + parts.size() + " policies got the shares "
                    + Arrays.toString(shares) + ". Give one share for each, summing to 1.");
        }
        this.parts = List.copyOf(parts);
        this.shares = shares.clone();
    }

    @Override
    public ActionDistribution at(State state) {
        List<ActionDistribution> mixed =
                parts.stream().map(part -> part.at(state).requireFits(state)).toList();
        if (state.actions().isDiscrete()) {
            double[] probabilities = new double[state.actions().size()];
            Arrays.setAll(probabilities, a -> blend(i -> mixed.get(i).probability(Action.discrete(a))));
            return Categorical.owning(probabilities);
        }
        return new ActionDistribution() {
            @Override
            public double probability(Action action) {
                return blend(i -> mixed.get(i).probability(action));
            }

            @Override
            public boolean hasDensity() {
                return mixed.stream().allMatch(ActionDistribution::hasDensity);
            }

            @Override
            public Action sample(RandomGenerator random) {
                return mixed.get(Draw.index(shares, random)).sample(random);
            }
        };
    }

    @Override
    public double probability(State state, Action action) {
        return blend(i -> parts.get(i).probability(state, action));
    }

    private double blend(IntToDoubleFunction value) {
        double sum = 0;
        for (int i = 0; i < shares.length; i++) {
            sum += shares[i] * value.applyAsDouble(i);
        }
        return sum;
    }

    @Override
    public boolean givesDistribution() {
        return parts.stream().allMatch(Policy::givesDistribution);
    }

    @Override
    public boolean wasLearnedFrom(Log log) {
        return parts.stream().anyMatch(part -> part.wasLearnedFrom(log));
    }

    @Override
    public String name() {
        return IntStream.range(0, shares.length)
                .mapToObj(i -> Text.number(shares[i]) + " " + parts.get(i).name())
                .collect(Collectors.joining(" + "));
    }

    @Override
    public String toString() {
        return name();
    }

    @Override
    public Stored stored() {
        return Stored.of("mixture")
                .with("shares", shares)
                .with("policies", parts.stream().map(Stored::describe).toList());
    }

    @Override
    public Optional<Signature> signature() {
        return parts.stream()
                .flatMap(part -> part.signature().stream())
                .reduce((first, later) -> new Signature(
                        Stream.concat(first.features().stream(), later.features().stream())
                                .distinct()
                                .toList(),
                        first.actions().equals(later.actions()) ? first.actions() : Optional.empty()));
    }
}
