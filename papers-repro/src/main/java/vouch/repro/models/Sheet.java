package vouch.repro.models;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.TDistribution;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Sample;
import vouch.repro.Claim;
import vouch.repro.Finding;
import vouch.repro.Lead;
import vouch.repro.Study;
import vouch.repro.Trials;

/** The trials of an experiment, with a name for each of their numbers. */
public final class Sheet {
    /** What the criteria and the measurements mean, for a paper's citation. */
    public static final String TERMS =
            " A ± is a 95% interval over the seeds, with Student's quantile. To \"beat\" is to lead by "
                    + "such an interval, paired. A floor is the return of cloning or of uniform actions, "
                    + "whichever is higher. Where one is given, what the claim favours must also reach "
                    + "it in the mean.";

    private final List<String> names;
    private final Trials trials;

    private Sheet(List<String> names, Trials trials) {
        this.names = names;
        this.trials = trials;
    }

    /** Runs trials that each give a number for every name. */
    public static Sheet of(
            Study study, String label, int count, List<String> names, Function<Trial, Map<String, Double>> trial) {
        return of(study, label, count, names, () -> label, (unused, own) -> trial.apply(own));
    }

    /** The same for trials that share something costly. */
    public static <T> Sheet of(
            Study study,
            String label,
            int count,
            List<String> names,
            Supplier<T> shared,
            BiFunction<T, Trial, Map<String, Double>> trial) {
        return new Sheet(
                names,
                study.trials(
                        label, count, shared, (made, seed) -> row(names, trial.apply(made, new Trial(study, seed)))));
    }

    /** The same for the seeds of the scores, on one of their logs. */
    public static Sheet replayed(
            Study study,
            String label,
            ReplayTask task,
            List<String> names,
            Function<ReplayTrial, Map<String, Double>> trial) {
        ReplayTask met = task.in(study);
        return new Sheet(
                names,
                study.numberedTrials(
                        label,
                        study.size("replay.seeds", 2, 3, 6),
                        seed -> row(
                                names,
                                trial.apply(new ReplayTrial(
                                        new ReplayRun(
                                                met, met.log().get(), seed, name -> study.sharedCheckpoint(seed, name)),
                                        new Trial(study, seed))))));
    }

    private static double[] row(List<String> names, Map<String, Double> found) {
        return names.stream()
                .mapToDouble(name -> Objects.requireNonNull(found.get(name), name))
                .toArray();
    }

    /** Runs trials that each give one return, and adds its mean to a figure under a method's name. */
    public static void plotOne(Study study, String label, String figure, ToDoubleFunction<Trial> trial, String name) {
        of(study, label, Trial.count(study), List.of(label), own -> Map.of(label, trial.applyAsDouble(own)))
                .plot(study, figure, "method,of", label, name, "return");
    }

    /** Every way to take one part from each list, with spaces between them. */
    public static List<String> crossed(List<?>... lists) {
        List<String> names = List.of("");
        for (List<?> list : lists) {
            names = names.stream()
                    .flatMap(head -> list.stream().map(part -> (head + " " + part).strip()))
                    .toList();
        }
        return names;
    }

    /** Lists end to end. */
    public static List<String> joined(List<?>... lists) {
        return Stream.of(lists).flatMap(List::stream).map(Object::toString).toList();
    }

    /** One number across the seeds. */
    public Sample get(String name) {
        if (!names.contains(name)) {
            throw new IllegalArgumentException("There is no " + name + " among " + names);
        }
        return trials.column(names.indexOf(name));
    }

    /** Its mean. */
    public double mean(String name) {
        return get(name).mean();
    }

    /** The mean over the seeds that have the number, where others have NaN. */
    public OptionalDouble known(String name) {
        return IntStream.range(0, trials.count())
                .mapToDouble(seed -> trials.row(seed)[names.indexOf(name)])
                .filter(Double::isFinite)
                .average();
    }

    /** For each seed, the mean of several. */
    public Sample average(List<String> some) {
        List<double[]> columns = some.stream().map(name -> get(name).values()).toList();
        return Sample.of(IntStream.range(0, columns.get(0).length)
                .mapToDouble(seed -> columns.stream()
                        .mapToDouble(column -> column[seed])
                        .average()
                        .orElseThrow())
                .toArray());
    }

    /** How much higher the first is, seed by seed. */
    public Sample lead(String higher, String lower) {
        return get(higher).minus(get(lower));
    }

    /** Each seed's number, changed. */
    public Sample get(String name, DoubleUnaryOperator change) {
        return Sample.of(DoubleStream.of(get(name).values()).map(change).toArray());
    }

    /** Half the width of the 95% interval of a mean. */
    public static double margin(Sample sample) {
        return new TDistribution(null, sample.size() - 1).inverseCumulativeProbability(0.975) * sample.standardError();
    }

    /** A mean with its interval. */
    public static String told(Sample sample) {
        return rounded(sample.mean(), 3) + " ± " + rounded(margin(sample), 2);
    }

    /** A number to some significant digits. */
    public static String rounded(double value, int digits) {
        return Double.isFinite(value)
                ? new BigDecimal(value).round(new MathContext(digits)).toPlainString()
                : Double.toString(value);
    }

    /** One mean with its interval. */
    public String told(String name) {
        return told(get(name));
    }

    /** Some means by name. Each number's own name is its word in a pattern, such as "%s error". */
    public String told(String pattern, List<?> words) {
        return words.stream()
                .map(word -> word + " " + told(pattern.formatted(word)))
                .collect(Collectors.joining(", "));
    }

    /** The same with every seed's number, where they are too few for an interval. */
    public String each(String pattern, List<?> words) {
        return words.stream()
                .map(word -> DoubleStream.of(get(pattern.formatted(word)).values())
                        .mapToObj(value -> rounded(value, 3))
                        .collect(Collectors.joining(" and ", "", " for " + word)))
                .collect(Collectors.joining(", "));
    }

    /** Adds a row to a figure: some labels, then a mean and its margin. */
    public void plot(Study study, String figure, String labels, String name, Object... cells) {
        study.plot(
                figure,
                labels + ",mean,margin",
                Stream.concat(Stream.of(cells), Stream.of(mean(name), margin(get(name))))
                        .toArray());
    }

    /** Judges a claim that needs all these leads. It has no diagnosis of its own. */
    public static void judge(Study study, Claim claim, String measured, List<Sample> leads) {
        judge(study, claim, measured, leads, null);
    }

    /** The same, with the diagnosis that is published unless it is reproduced. */
    public static void judge(
            Study study, Claim claim, String measured, List<Sample> leads, @Nullable String diagnosis) {
        study.judge(claim, measured, Finding.all(leads.stream().map(Lead::of).toList()), diagnosis);
    }
}
