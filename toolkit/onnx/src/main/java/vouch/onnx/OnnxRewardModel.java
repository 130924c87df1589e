package vouch.onnx;

import java.util.List;
import java.util.Optional;
import vouch.core.VouchException;
import vouch.log.Log;
import vouch.log.State;
import vouch.method.Problem;
import vouch.method.ValueModel;
import vouch.policy.QFunction;

/**
 * A model of a bandit's rewards, or costs, that was fitted elsewhere on other rows. It either takes the action as an
 * input and gives one number, or gives a number for each action. A classifier gives its probability of the class 1.
 */
record OnnxRewardModel(OnnxModel model) implements ValueModel {

    @Override
    public QFunction fit(Problem problem) {
        Log log = problem.log();
        if (problem.longestEpisode() > 1 || !log.actions().isDiscrete()) {
            throw new VouchException("The model " + model.name + " can serve only for single decisions among discrete "
                    + "actions. Leave it out, and Vouch fits its own.");
        }
        boolean takesAction = model.actionInput(log.state(0)).isPresent();
        List<String> classes = model.metadata.classes();
        List<String> listed = model.metadata.list(ModelMetadata.ACTIONS);
        if (!classes.isEmpty() && !(takesAction && classes.equals(List.of("0", "1")))) {
            throw model.misfit(
                    log.state(0), "a classifier of rewards needs an input for the action, and the classes 0 and 1.");
        }
        return (state, action) -> log.asLogged(
                takesAction
                        ? single(state, state.actions().names().get(action.index()), classes.isEmpty() ? 1 : 2)
                        : model.byAction(
                                        state,
                                        model.answer(state, Optional.empty()).numbers(),
                                        listed,
                                        Double.NaN)[action.index()]);
    }

    private double single(State state, String action, int outputs) {
        double[] numbers = model.answer(state, Optional.of(action)).numbers();
        if (numbers.length != outputs) {
            throw model.misfit(
                    state, "it takes the action, so it must give one number a row, not " + numbers.length + ".");
        }
        return numbers[outputs - 1];
    }

    @Override
    public boolean learns() {
        return false;
    }

    @Override
    public String name() {
        return model.name;
    }
}
