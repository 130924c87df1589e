package vouch.policy;

import java.util.Arrays;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.random.RandomGenerator;
import vouch.core.internal.Internal;
import vouch.core.internal.math.Draw;
import vouch.log.Action;
import vouch.log.State;

/**
 * Discrete actions of which all but one are equally likely, as under a uniform, a deterministic or an ε-greedy policy.
 * It takes no more room, and gives a probability no more slowly, for 20,000 actions than for two.
 *
 * @param peak the probability of the favourite
 * @param floor that of each other action
 */
@Internal
public record Peaked(int size, int favourite, double peak, double floor) implements ActionDistribution {
    @Override
    public double probability(Action action) {
        return Objects.checkIndex(action.index(), size) == favourite ? peak : floor;
    }

    @Override
    public Action sample(RandomGenerator random) {
        return Action.discrete(
                floor == 0 ? favourite + Draw.index(new double[] {1}, random) : Draw.index(probabilities(), random));
    }

    @Override
    public double[] probabilities() {
        double[] probabilities = new double[size];
        Arrays.fill(probabilities, floor);
        probabilities[favourite] = peak;
        return probabilities;
    }

    @Override
    public OptionalInt certainAction() {
        return floor == 0 ? OptionalInt.of(favourite) : OptionalInt.empty();
    }

    @Override
    public ActionDistribution requireFits(State state) {
        Categorical.requireSize(state, size);
        if (!state.allowsAll()) {
            Categorical.owning(probabilities()).requireFits(state);
        }
        return this;
    }

    @Override
    public String toString() {
        return Arrays.toString(probabilities());
    }
}
