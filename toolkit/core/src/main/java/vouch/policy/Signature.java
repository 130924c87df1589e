package vouch.policy;

import java.util.List;
import java.util.Optional;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Internal;
import vouch.log.ActionSpace;
import vouch.log.Feature;
import vouch.log.State;

/**
 * What a policy reads and what it gives, as far as it knows.
 *
 * @param features the columns that it finds by name, each category with the levels that it knows
 * @param actions the actions that it chooses among
 */
public record Signature(List<Feature> features, Optional<ActionSpace> actions) {

    /** Copies the list. */
    public Signature {
        features = List.copyOf(features);
    }

    /** That of a policy which knows its actions. */
    public static Optional<Signature> of(List<Feature> features, ActionSpace actions) {
        return Optional.of(new Signature(features, Optional.of(actions)));
    }

    /** The error for a category that a policy never saw, with its place if the state comes from a log. */
    @Internal
    public static VouchException unseen(State state, Feature feature) {
        String problem = "found the category " + Text.quote(state.text(feature.name()))
                + ", which the policy has never seen. It knows " + Text.list(feature.levels())
                + ". Correct the spelling, or learn again from a log that has it.";
        return state.origin()
                .<VouchException>map(origin -> origin.log().error(origin.row(), feature.name(), problem))
                .orElseGet(() -> new VouchException("In the feature " + Text.quote(feature.name()) + ", " + problem));
    }
}
