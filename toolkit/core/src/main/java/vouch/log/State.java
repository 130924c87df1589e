package vouch.log;

import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.IntPredicate;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Internal;

/** What a policy sees when it decides. The same policy runs on the rows of a log and in an environment. */
public abstract sealed class State permits SimulatedState, LoggedState {
    State() {}

    /**
     * A state of an environment, at step 0 and with every action allowed.
     *
     * @param index its number; ignored if the states are not numbered
     * @param features one value for each feature, a category being given by the position of its level; none
     *     are needed in a space from {@link StateSpace#discrete}
     */
    public static State of(StateSpace space, ActionSpace actions, int index, double... features) {
        if (features.length == 0 && space.isDiscrete() && space.equals(StateSpace.discrete(space.count()))) {
            return SimulatedState.checked(space, actions, index, new double[] {index});
        }
        return SimulatedState.checked(space, actions, index, features);
    }

    /** The space that this state belongs to. */
    public abstract StateSpace space();

    /** The actions that exist. {@link #allows} tells which of them are legal here. */
    public abstract ActionSpace actions();

    /** The number of decisions made earlier in the episode. */
    public abstract int step();

    /** The value of the feature at this position: a number, or the position of a level; NaN if it is missing. */
    public abstract double feature(int position);

    /** Whether the discrete action at this position is legal here. */
    public abstract boolean allows(int action);

    /** Whether every action is known to be legal, without a look at each. */
    public abstract boolean allowsAll();

    /** The row that this state was read from; empty in an environment. */
    public abstract Optional<LogRow> origin();

    abstract int uncheckedIndex();

    /** The number of a discrete state. Where a log names its states in words, this is the word's sorted position. */
    public final int index() {
        if (!space().isDiscrete()) {
            throw new VouchException("These states are not numbered, so a tabular policy cannot look them up. Give "
                    + "the log a \"state\" column of whole numbers or words, or name one with state(...).");
        }
        return uncheckedIndex();
    }

    /** The name of a discrete state: its text in the log, or its number. */
    public String label() {
        return Integer.toString(index());
    }

    /** The value of a numeric feature; NaN if it is missing. */
    public double number(String name) {
        int position = positionOf(name);
        if (space().features().get(position).isCategorical()) {
            throw new VouchException("The feature " + Text.quote(name) + " is a category. Read it with text(name).");
        }
        return feature(position);
    }

    /** The value of a feature as text; empty if it is missing. */
    public String text(String name) {
        int position = positionOf(name);
        double value = feature(position);
        Feature feature = space().features().get(position);
        if (Double.isNaN(value)) {
            return "";
        }
        return feature.isCategorical() ? feature.levels().get((int) value) : Text.exact(value);
    }

    /** Says that a column is read, by a policy that keeps its answers and so need not read it again. */
    @Internal
    public void touch(String column) {}

    /** The features in order, each category as one indicator a level. A missing category has no indicator set. */
    public double[] vector() {
        List<Feature> features = space().features();
        double[] vector = new double[space().width()];
        int at = 0;
        for (int i = 0; i < features.size(); i++) {
            double value = feature(i);
            if (!features.get(i).isCategorical()) {
                vector[at] = value;
            } else if (!Double.isNaN(value)) {
                vector[at + (int) value] = 1;
            }
            at += features.get(i).width();
        }
        return vector;
    }

    /** This state at another step. */
    public State atStep(int step) {
        return SimulatedState.copy(this, step, this::allows);
    }

    /** This state with only these discrete actions legal. */
    public final State allowing(IntPredicate legal) {
        return SimulatedState.copy(this, step(), legal);
    }

    private int positionOf(String name) {
        List<Feature> features = space().features();
        for (int i = 0; i < features.size(); i++) {
            if (features.get(i).name().equalsIgnoreCase(name)) {
                return i;
            }
        }
        throw new VouchException("There is no feature " + Text.quote(name) + ". The features are: "
                + Text.list(features.stream().map(Feature::name).toList()) + ".");
    }

    @Override
    public final String toString() {
        StringJoiner text = new StringJoiner(", ", "{", "}");
        space().features().forEach(feature -> text.add(feature.name() + "=" + text(feature.name())));
        return text.toString();
    }
}
