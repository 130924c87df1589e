package vouch.safety;

import java.util.List;
import java.util.Optional;
import vouch.core.internal.store.Stored;
import vouch.log.ActionSpace;
import vouch.log.Feature;
import vouch.log.State;
import vouch.policy.ActionDistribution;
import vouch.policy.Policy;
import vouch.policy.Signature;

/** Takes one action where a score is at or above a cutoff, and another elsewhere, also where the score is missing. */
record ThresholdPolicy(String score, double cutoff, String above, String below) implements Policy, Stored.Source {
    @Override
    public ActionDistribution at(State state) {
        double[] probabilities = new double[state.actions().size()];
        probabilities[state.actions().indexOf(state.number(score) >= cutoff ? above : below)] = 1;
        return ActionDistribution.discrete(probabilities);
    }

    @Override
    public Stored stored() {
        return Stored.of("threshold")
                .with("score", score)
                .with("cutoff", cutoff)
                .with("above", above)
                .with("below", below);
    }

    @Override
    public Optional<Signature> signature() {
        return Signature.of(List.of(Feature.number(score)), ActionSpace.labelled(above, below));
    }
}
