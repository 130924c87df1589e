package vouch.simulation.internal;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import vouch.core.internal.store.Stored;
import vouch.log.ActionSpace;
import vouch.log.Feature;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.StateSpace;
import vouch.log.internal.table.Spaces;
import vouch.policy.Signature;
import vouch.simulation.Environment;

/**
 * The states and actions that a model was fitted on. Another log may order its columns otherwise and have other
 * categories, so its states are translated by name. A category that the model never saw counts as missing.
 */
public final class Frame {
    private final StateSpace states;
    private final int width;
    private final boolean allNumbers;
    private final ActionSpace actions;
    private final Map<String, Integer> indices;

    /** The last spaces that were found equal to its own. Comparing their labels anew for every state would be slow. */
    private volatile StateSpace sameStates;

    private volatile ActionSpace sameActions;

    /** The map gives the index of each discrete state's label. */
    public Frame(StateSpace states, ActionSpace actions, Map<String, Integer> indices) {
        this.states = states;
        this.width = states.width();
        this.allNumbers = states.features().stream().noneMatch(Feature::isCategorical);
        this.actions = actions;
        this.indices = indices;
        this.sameStates = states;
        this.sameActions = actions;
    }

    public StateSpace states() {
        return states;
    }

    /** The length of a state's vector. */
    public int width() {
        return width;
    }

    public ActionSpace actions() {
        return actions;
    }

    public Map<String, Integer> indices() {
        return indices;
    }

    /** The frame of an environment, whose discrete states are labelled by their numbers. */
    public static Frame of(Environment environment) {
        Map<String, Integer> indices = new TreeMap<>();
        IntStream.range(0, environment.states().count()).forEach(i -> indices.put(Integer.toString(i), i));
        return new Frame(environment.states(), environment.actions(), indices);
    }

    /** The frame of a log. */
    public static Frame of(Log log) {
        Map<String, Integer> indices = new TreeMap<>();

        for (int row = 0; log.states().isDiscrete() && row < log.rows(); row++) {
            State state = log.state(row);
            indices.putIfAbsent(state.label(), state.index());
        }
        return new Frame(log.states(), log.actions(), indices);
    }

    /** The same state as the model knows it. */
    @SuppressWarnings("ReferenceEquality")
    public State translate(State state) {
        if (state.actions() != sameActions) {
            Spaces.requireActions(actions, state);
            sameActions = state.actions();
        }
        boolean same = state.space() == sameStates;
        if (!same && state.space().equals(states)) {
            sameStates = state.space();
            same = true;
        }
        int index = states.isDiscrete() ? indices.getOrDefault(state.label(), states.count()) : 0;
        if (same && (!states.isDiscrete() || state.index() == index)) {
            return state;
        }
        double[] features = states.features().stream()
                .mapToDouble(feature -> {
                    if (!feature.isCategorical()) {
                        return state.number(feature.name());
                    }
                    int level = feature.levels().indexOf(state.text(feature.name()));
                    return level < 0 ? Double.NaN : level;
                })
                .toArray();
        StateSpace wider = states.isDiscrete() ? new StateSpace(states.count() + 1, states.features()) : states;
        return State.of(wider, actions, index, features).allowing(state::allows).atStep(state.step());
    }

    /** The vector of a state from anywhere. */
    public double[] vector(State state) {
        State own = translate(state);
        if (!allNumbers) {
            return own.vector();
        }
        double[] vector = new double[width];
        for (int i = 0; i < width; i++) {
            vector[i] = own.feature(i);
        }
        return vector;
    }

    /** That of a policy which was fitted here. */
    public Optional<Signature> signature() {
        return Signature.of(states.features(), actions);
    }

    /** Its description. */
    public Stored stored() {
        return Stored.of("frame")
                .with("count", states.count())
                .with("features", Spaces.stored(states.features()))
                .with("actions", Spaces.stored(actions))
                .with("labels", List.copyOf(indices.keySet()))
                .with(
                        "indices",
                        indices.values().stream().mapToInt(index -> index).toArray());
    }

    /** Rebuilds it. */
    public static Frame restore(Stored stored) {
        List<String> labels = stored.texts("labels");
        Map<String, Integer> indices = new TreeMap<>();
        IntStream.range(0, labels.size()).forEach(i -> indices.put(labels.get(i), stored.ints("indices")[i]));
        return new Frame(
                new StateSpace(stored.integer("count"), Spaces.features(stored.children("features"))),
                Spaces.actions(stored.child("actions")),
                indices);
    }
}
