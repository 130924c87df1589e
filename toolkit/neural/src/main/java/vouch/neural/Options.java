package vouch.neural;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import vouch.internal.Text;
import vouch.neural.internal.Torch;

/** Named settings, in a fixed order. Immutable. */
record Options(Map<String, Object> values) {
    static Options of(int updates, double learningRate, Architecture network) {
        return new Options(Map.of())
                .with("updates", updates)
                .with("batchSize", 256)
                .with("learningRate", learningRate)
                .with("annealed", false)
                .with("network", network)
                .with("device", Torch.CPU);
    }

    Options with(String name, Object value) {
        Map<String, Object> more = new LinkedHashMap<>(values);
        more.put(name, value);
        return new Options(more);
    }

    Options without(String name) {
        Map<String, Object> fewer = new LinkedHashMap<>(values);
        fewer.remove(name);
        return new Options(fewer);
    }

    /** These settings, and the others where these have none. */
    Options orElse(Options others) {
        Map<String, Object> all = new LinkedHashMap<>(values);
        others.values.forEach(all::putIfAbsent);
        return new Options(all);
    }

    <T> Optional<T> find(String name, Class<T> type) {
        return Optional.ofNullable(values.get(name)).map(type::cast);
    }

    double number(String name) {
        return find(name, Number.class).orElseThrow().doubleValue();
    }

    int count(String name) {
        return find(name, Integer.class).orElseThrow();
    }

    boolean flag(String name) {
        return find(name, Boolean.class).orElseThrow();
    }

    /** The architecture for a role, or else the one for all. */
    Architecture network(String role) {
        return find(role, Architecture.class)
                .or(() -> find("network", Architecture.class))
                .orElseThrow();
    }

    Map<String, String> texts() {
        Map<String, String> texts = new LinkedHashMap<>();
        values.forEach((name, value) ->
                texts.put(name, value instanceof Double number ? Text.exact(number) : value.toString()));
        return texts;
    }
}
