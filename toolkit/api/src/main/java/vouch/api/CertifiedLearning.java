package vouch.api;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import vouch.api.internal.display.Drawing;
import vouch.api.internal.display.Json;
import vouch.api.internal.display.View;
import vouch.core.Provenance;
import vouch.core.Text;
import vouch.core.internal.Internal;
import vouch.log.Log;
import vouch.policy.Policy;

/** A learned policy, with the verdict of a safety test on units that it never saw. */
public final class CertifiedLearning extends Result {

    private final Learning learning;
    private final Policy policy;
    private final Certification certification;
    private final Log heldOut;

    CertifiedLearning(
            Learning learning, Policy policy, Certification certification, Log heldOut, Provenance provenance) {
        super(provenance, heldOut.notes(), learning.features());
        this.learning = learning;
        this.policy = policy;
        this.certification = certification;
        this.heldOut = heldOut;
    }

    /** The policy that was tested, whatever the verdict. The whole log cannot vouch for it again. */
    public Policy policy() {
        return policy;
    }

    /** Its rules or curves. */
    public Learning learning() {
        return learning;
    }

    /** The test. */
    public Certification certification() {
        return certification;
    }

    /** Whether it is certified. */
    public boolean isCertified() {
        return certification.isCertified();
    }

    /** The episodes that tested it, on which it can also be compared or evaluated. */
    public Log heldOut() {
        return heldOut;
    }

    @Override
    Optional<Policy> chosen() {
        return Optional.of(policy);
    }

    @Override
    @Internal
    public List<View> views() {
        String lead = "It was learned on other units than the " + Text.count(heldOut.episodes(), "episode")
                + " that tested it.";
        return List.of(certification.views().get(0), learning.view(lead));
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = Json.verdict(certification.obstacle());
        json.put("guarantee", certification.guarantee());
        json.putAll(learning.json());
        json.put("certification", certification.json());
        return json;
    }

    @Override
    Drawing drawing() {
        return certification.drawing();
    }
}
