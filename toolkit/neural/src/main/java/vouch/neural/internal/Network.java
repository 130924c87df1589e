package vouch.neural.internal;

/**
 * A blueprint with weights. One flat tensor makes an optimiser's step, a target's update and a checkpoint one operation
 * each.
 *
 * @param weights a row for each member: the blueprint's weights, then any free parameters
 */
public record Network(Blueprint blueprint, Tensor weights) {
    /** The outputs for a batch. */
    public Tensor apply(Tensor inputs) {
        return blueprint.apply(
                weights.size(1) == blueprint.size() ? weights : weights.columns(0, blueprint.size()), inputs);
    }

    /** The outputs for states with actions. */
    public Tensor apply(Tensor states, Tensor actions) {
        return apply(states.beside(actions));
    }

    /** The parameters that belong to no layer, such as log deviations. */
    public Tensor free() {
        return weights.columns(blueprint.size(), weights.size(1) - blueprint.size());
    }

    /** The same network with no gradient for its weights. */
    public Network fixed() {
        return new Network(blueprint, weights.fixed());
    }

    /** One member by itself. */
    public Network member(int index) {
        return new Network(blueprint, weights.slice(0, index, 1));
    }

    /** Moves a target network a share of the way to its source. A share of 1 copies it. */
    public void follow(Network source, double share) {
        weights.moveTowards(source.weights, share);
    }

    /** A copy that outlives every scope. */
    public Frozen freeze() {
        return new Frozen(blueprint, weights.size(0), weights.floats());
    }
}
