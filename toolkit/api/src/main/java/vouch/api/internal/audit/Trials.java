package vouch.api.internal.audit;

import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import vouch.api.AuditReport;
import vouch.core.Guarantee;
import vouch.core.Parallel;
import vouch.core.Range;
import vouch.core.Rate;
import vouch.core.Seeds;
import vouch.method.Settings;

/** Repeats a case on fresh logs, and counts what each of its methods did. */
final class Trials {
    /**
     * What one method did on one log.
     *
     * @param errs whether its interval missed the truth, or its verdict was wrong
     * @param decides whether it found the effect that is there
     */
    record Outcome(String method, Guarantee guarantee, boolean errs, boolean decides) {
        /** That of an interval which should hold the truth, and lie above a level. */
        static Outcome of(String method, Guarantee guarantee, Range ends, double truth, double level) {
            return new Outcome(method, guarantee, !ends.contains(truth), ends.low() > level);
        }
    }

    private Trials() {}

    /** A method that has a guarantee on any of the logs counts only where it keeps one. */
    static List<AuditReport.Cell> run(
            String name, int episodes, int trials, Settings settings, LongFunction<List<Outcome>> trial) {
        List<List<Outcome>> found = Parallel.map(
                "Auditing " + name,
                trials,
                settings.threads(),
                number -> trial.apply(Seeds.derive(settings.seed(), name, number)));
        return IntStream.range(0, found.get(0).size())
                .mapToObj(method -> {
                    List<Outcome> own =
                            found.stream().map(all -> all.get(method)).toList();
                    Guarantee strongest = own.stream()
                            .map(Outcome::guarantee)
                            .min(Comparator.naturalOrder())
                            .orElseThrow();
                    Function<Predicate<Outcome>, Rate> rate = test -> new Rate(
                            (int) own.stream()
                                    .filter(each -> strongest == Guarantee.NONE || each.guarantee() != Guarantee.NONE)
                                    .filter(test)
                                    .count(),
                            trials);
                    return new AuditReport.Cell(
                            name,
                            episodes,
                            own.get(0).method(),
                            strongest,
                            rate.apply(Outcome::errs),
                            rate.apply(Outcome::decides));
                })
                .toList();
    }
}
