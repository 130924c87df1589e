package vouch.onnx;

import ai.onnxruntime.OnnxJavaType;
import java.util.List;
import java.util.Optional;
import vouch.log.ActionSpace;
import vouch.log.Feature;
import vouch.log.State;
import vouch.policy.ActionDistribution;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.policy.Signature;

/**
 * A model as a policy. A classifier takes the class that it predicts. Otherwise the outputs are the actions'
 * probabilities if they are named so or come from a softmax, or else scores of which the highest wins. For continuous
 * actions they are the action.
 */
final class OnnxPolicy implements Policy {

    private final OnnxModel model;
    private final List<String> actions;
    private final boolean numbered;
    private final boolean probabilities;

    OnnxPolicy(OnnxModel model) {
        this.model = model;
        this.actions = model.actions();
        this.numbered = !model.metadata.list(ModelMetadata.ACTIONS).isEmpty();
        this.probabilities =
                model.numbers.filter(model.metadata::holdsProbabilities).isPresent();
    }

    @Override
    public ActionDistribution at(State state) {
        OnnxModel.Answer answer = model.answer(state, Optional.empty());
        if (!state.actions().isDiscrete()) {
            if (answer.label() != null
                    || answer.numbers().length != state.actions().size()) {
                throw model.misfit(
                        state, "the actions are " + state.actions() + ", and it does not give one number for each.");
            }
            return ActionDistribution.exactly(answer.numbers());
        }
        if (answer.label() != null && !model.metadata.isOwn()) {
            return ActionDistribution.certain(state.actions().size(), model.position(state, spelled(answer.label())));
        }
        double[] outputs =
                model.byAction(state, answer.numbers(), actions, probabilities ? 0 : Double.NEGATIVE_INFINITY);
        return (probabilities ? Policies.withProbabilities(same -> outputs) : Policies.greedy(same -> outputs))
                .at(state);
    }

    /** A model that lists its actions may name one by its position. */
    private String spelled(String label) {
        return numbered
                        && !actions.contains(label)
                        && label.matches("\\d{1,9}")
                        && Integer.parseInt(label) < actions.size()
                ? actions.get(Integer.parseInt(label))
                : label;
    }

    @Override
    public Optional<Signature> signature() {
        // An underscore may stand for another character, so such an input is matched only once the columns are known.
        boolean named = model.metadata.isOwn()
                || model.inputs.stream()
                        .allMatch(input -> input.isColumn() && !input.name().contains("_"));
        List<Feature> features = model.inputs.stream()
                .filter(input -> named)
                .map(input -> new Feature(
                        input.name(),
                        input.type() == OnnxJavaType.STRING ? model.metadata.categories(input.name()) : List.of()))
                .toList();
        String[] labels = actions.toArray(String[]::new);
        return Optional.of(new Signature(
                features,
                labels.length == 0
                        ? Optional.empty()
                        : Optional.of(
                                model.metadata.isOwn() && !probabilities
                                        ? ActionSpace.continuous(labels)
                                        : ActionSpace.labelled(labels))));
    }

    @Override
    public String name() {
        return model.name;
    }
}
