package vouch.api.internal.display;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import vouch.api.Evaluation;
import vouch.core.Obstacle;
import vouch.core.Provenance;
import vouch.method.Diagnostics;
import vouch.method.Estimate;
import vouch.method.Interval;
import vouch.safety.Verdict;

/** The JSON forms of the parts that results share. */
public final class Json {
    /** The version of the layout. Keys may be added within a version, but never removed or changed in meaning. */
    private static final int FORMAT_VERSION = 1;

    private Json() {}

    public static Map<String, @Nullable Object> estimate(Estimate estimate) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("estimator", estimate.estimator());
        json.put("value", Evaluation.valueOf(estimate));
        json.put("lower", estimate.lower());
        json.put("upper", estimate.upper());
        json.put("guarantee", estimate.guarantee());
        json.put("bound", estimate.bound().orElse(null));
        json.put("assumptions", estimate.assumptions());
        json.put("details", estimate.details());
        return json;
    }

    public static Map<String, @Nullable Object> interval(Interval interval) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("value", interval.value());
        json.put("lower", interval.lower());
        json.put("upper", interval.upper());
        return json;
    }

    public static Map<String, @Nullable Object> diagnostics(Diagnostics diagnostics) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("episodes", diagnostics.episodes());
        json.put("steps", diagnostics.steps());
        json.put("units", diagnostics.units());
        json.put("effectiveSampleSize", diagnostics.effectiveSampleSize());
        json.put("maxWeight", diagnostics.maxWeight());
        json.put("meanWeight", diagnostics.meanWeight());
        json.put("unsupportedActions", diagnostics.unsupportedActions());
        json.put("unbalancedFeatures", diagnostics.unbalancedFeatures());
        return json;
    }

    /** The keys that every verdict starts with. */
    public static Map<String, @Nullable Object> verdict(Optional<Obstacle> obstacle) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("verdict", obstacle.isEmpty() ? Verdict.CERTIFIED : Verdict.NOT_CERTIFIED);
        json.put("reason", obstacle.map(Obstacle::reason).orElse(null));
        json.put("nextStep", obstacle.map(Obstacle::nextStep).orElse(null));
        return json;
    }

    public static Map<String, @Nullable Object> provenance(Provenance provenance) {
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        json.put("source", provenance.source());
        json.put("fingerprint", provenance.fingerprint());
        json.put("settings", provenance.settings());
        json.put("seed", provenance.seed());
        json.put("version", provenance.version());
        return json;
    }

    public static String write(Map<String, @Nullable Object> result) {
        Map<String, @Nullable Object> versioned = new LinkedHashMap<>();
        versioned.put("formatVersion", FORMAT_VERSION);
        versioned.putAll(result);
        StringWriter text = new StringWriter();
        // A mapper would take longer to start than a small question takes to answer.
        JsonFactory factory =
                JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();
        try (JsonGenerator out = factory.createGenerator(text).useDefaultPrettyPrinter()) {
            write(versioned, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString();
    }

    /** The keys of what {@link #write} gave. */
    public static Map<String, @Nullable Object> read(String text) {
        try {
            return new ObjectMapper().readerForMapOf(Object.class).readValue(text);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The same value in JSON's own types, which have no infinity. */
    private static void write(@Nullable Object value, JsonGenerator out) throws IOException {
        if (value instanceof Map<?, ?> map) {
            out.writeStartObject();
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                out.writeFieldName(String.valueOf(entry.getKey()));
                write(entry.getValue(), out);
            }
            out.writeEndObject();
        } else if (value instanceof Collection<?> list) {
            out.writeStartArray();
            for (Object each : list) {
                write(each, out);
            }
            out.writeEndArray();
        } else if (value instanceof OptionalDouble number) {
            write(number.orElse(Double.NaN), out);
        } else if (value instanceof Number number) {
            out.writeObject(Double.isFinite(number.doubleValue()) ? number : null);
        } else {
            out.writeObject(value == null || value instanceof Boolean ? value : value.toString());
        }
    }
}
