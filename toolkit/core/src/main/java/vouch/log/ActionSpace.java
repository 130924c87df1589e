package vouch.log;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.VouchException;
import vouch.internal.Check;
import vouch.internal.Text;

/** The actions that exist: a finite list of labels, or vectors of real numbers. */
public final class ActionSpace {
    private final List<String> names;
    private final boolean discrete;
    private final Map<String, Integer> indices = new HashMap<>();

    private ActionSpace(List<String> names, boolean discrete) {
        Check.atLeast(1, names.size(), discrete ? "The number of actions" : "The number of action dimensions");
        this.names = List.copyOf(names);
        this.discrete = discrete;
        for (String name : names) {
            if (indices.put(name, indices.size()) != null) {
                throw new VouchException("The action " + Text.quote(name) + " is listed twice. List each one once.");
            }
        }
    }

    /** The actions 0 to {@code count - 1}. */
    public static ActionSpace discrete(int count) {
        Check.atLeast(1, count, "The number of actions");
        return new ActionSpace(
                IntStream.range(0, count).mapToObj(Integer::toString).toList(), true);
    }

    /** Actions with these labels, in the order in which policies list their probabilities. */
    public static ActionSpace labelled(String... labels) {
        return new ActionSpace(List.of(labels), true);
    }

    /** Vectors with one real number for each name. */
    public static ActionSpace continuous(String... dimensions) {
        return new ActionSpace(List.of(dimensions), false);
    }

    /** Whether the actions are a finite list. */
    public boolean isDiscrete() {
        return discrete;
    }

    /** The number of discrete actions, or of a continuous action's dimensions. */
    public int size() {
        return names.size();
    }

    /** The labels of the discrete actions, or the names of a continuous action's dimensions. */
    public List<String> names() {
        return names;
    }

    /** The position of the action with this label. */
    public int indexOf(String label) {
        Integer index = indices.get(label);
        if (index == null) {
            throw new VouchException("There is no action " + Text.quote(label) + ". The actions are " + this
                    + ". If the log lacks some, declare them all with actions(...), or --actions.");
        }
        return index;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ActionSpace that && discrete == that.discrete && names.equals(that.names);
    }

    @Override
    public int hashCode() {
        return Objects.hash(names, discrete);
    }

    @Override
    public String toString() {
        return (discrete ? "" : "continuous ") + Text.list(names);
    }
}
