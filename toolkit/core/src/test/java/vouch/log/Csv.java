package vouch.log;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;

/** Logs from text, with "|" for a line break. */
final class Csv {
    private Csv() {}

    static LogReader reader(String text) {
        return LogReader.of("log.csv", text.replace('|', '\n').getBytes(StandardCharsets.UTF_8));
    }

    static Log load(String text) {
        return reader(text).load();
    }

    static List<Double> returns(Log log) {
        return IntStream.range(0, log.episodes())
                .mapToObj(e -> log.discountedReturn(e, 1))
                .toList();
    }

    static List<String> features(Log log) {
        return log.states().features().stream().map(Feature::name).toList();
    }
}
