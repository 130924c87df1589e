package vouch.repro;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.List;
import org.jspecify.annotations.Nullable;
import vouch.core.VouchException;

/** The file claims.json. */
record Ledger(
        int formatVersion, String paper, String citation, String scale, long seed, long seconds, List<Entry> claims) {
    static final int FORMAT_VERSION = 1;
    static final String FILE = "claims.json";

    /** One claim with what was found. At smoke scale it has no verdict. */
    record Entry(
            int id,
            String source,
            String statement,
            String reported,
            String criterion,
            String measured,
            @Nullable String verdict,
            String deviations,
            @Nullable String diagnosis) {}

    static Ledger parse(String json, String source) {
        try {
            ObjectMapper mapper = new ObjectMapper();
            JsonNode tree = mapper.readTree(json);
            if (tree.path("formatVersion").asInt() != FORMAT_VERSION) {
                throw new VouchException(source + " is not a ledger of version " + FORMAT_VERSION
                        + ". Use the Vouch that wrote it, or run the paper again.");
            }
            return mapper.treeToValue(tree, Ledger.class);
        } catch (JsonProcessingException e) {
            throw new VouchException(source + " is damaged (" + e.getOriginalMessage() + "). Run the paper again.", e);
        }
    }

    String toJson() {
        return new ObjectMapper().valueToTree(this).toPrettyString() + "\n";
    }
}
