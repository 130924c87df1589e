package vouch.selection;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.correlation.SpearmansCorrelation;
import vouch.core.NoEvidenceException;
import vouch.core.VouchException;
import vouch.internal.Check;
import vouch.internal.Text;
import vouch.log.Log;
import vouch.method.Problem;
import vouch.method.Settings;
import vouch.policy.Policy;

/** Candidates in order of merit, as a selector sees them. Tied ones keep the order in which they were given. */
public final class Ranking {
    private final List<Candidate> candidates;

    private Ranking(List<Candidate> candidates) {
        this.candidates = List.copyOf(candidates);
    }

    /** Ranks policies on a log. Those that share a name are numbered. */
    public static Ranking of(Log log, List<Policy> policies, Selector selector, Settings settings) {
        if (policies.isEmpty()) {
            throw new VouchException(
                    "There are no candidates to choose from. Give some with among(...), or --candidates.");
        }
        Problem shared = Problem.of(log, policies.get(0), settings);
        List<Problem> problems =
                distinctlyNamed(policies).stream().map(shared::withPolicy).toList();
        List<Score> scores = scoresOf(selector, problems);
        List<Candidate> ranked = new ArrayList<>();
        for (int i : IntStream.range(0, scores.size())
                .boxed()
                .sorted(Comparator.comparing(scores::get, Score.BEST_FIRST))
                .toList()) {
            Candidate previous = ranked.isEmpty() ? null : ranked.get(ranked.size() - 1);
            boolean tied = previous != null && Score.BEST_FIRST.compare(previous.score(), scores.get(i)) == 0;
            ranked.add(new Candidate(
                    tied ? Objects.requireNonNull(previous).rank() : ranked.size() + 1,
                    problems.get(i),
                    scores.get(i)));
        }
        return new Ranking(ranked);
    }

    static List<Score> scoresOf(Selector selector, List<Problem> problems) {
        List<Score> scores = selector.score(problems);
        if (scores.size() != problems.size()) {
            throw new VouchException("The selector " + selector.name() + " gave " + Text.count(scores.size(), "score")
                    + " for " + Text.count(problems.size(), "candidate") + ". It must give one for each.");
        }
        return scores;
    }

    private static List<Policy> distinctlyNamed(List<Policy> policies) {
        Map<String, Long> uses = policies.stream().collect(Collectors.groupingBy(Policy::name, Collectors.counting()));
        Set<String> taken = new HashSet<>(uses.keySet());
        List<Policy> named = new ArrayList<>();
        for (Policy policy : policies) {
            String name = policy.name();
            if (uses.getOrDefault(name, 0L) > 1) {
                name += " #" + (named.size() + 1);
                while (!taken.add(name)) {
                    name += "'";
                }
            }
            named.add(name.equals(policy.name()) ? policy : policy.named(name));
        }
        return named;
    }

    /** The candidates, best first. */
    public List<Candidate> candidates() {
        return candidates;
    }

    /** The first candidate; empty if none has a score. */
    public Optional<Candidate> best() {
        return Optional.of(candidates.get(0))
                .filter(candidate -> candidate.score().value().isPresent());
    }

    /** The best true value of all, minus the best among the first {@code top} candidates. */
    public double regret(ToDoubleFunction<Policy> truth, int top) {
        double[] values = trueValues(truth);
        return DoubleStream.of(values).max().orElseThrow()
                - DoubleStream.of(values)
                        .limit(Check.atLeast(1, top, "The number of top candidates"))
                        .max()
                        .orElseThrow();
    }

    /**
     * Spearman's correlation between this order and the true one, ties sharing their mean rank.
     *
     * @throws NoEvidenceException if either order is one big tie
     */
    public double rankCorrelation(ToDoubleFunction<Policy> truth) {
        double[] merit =
                candidates.stream().mapToDouble(candidate -> -candidate.rank()).toArray();
        double[] values = trueValues(truth);
        if (DoubleStream.of(merit).distinct().count() < 2
                || DoubleStream.of(values).distinct().count() < 2) {
            throw new NoEvidenceException(
                    "There is no rank correlation, because all the scores or all the true values are equal. It needs "
                            + "candidates that differ.");
        }
        return new SpearmansCorrelation().correlation(merit, values);
    }

    private double[] trueValues(ToDoubleFunction<Policy> truth) {
        return candidates.stream()
                .mapToDouble(candidate ->
                        Check.finite(truth.applyAsDouble(candidate.policy()), "The true value of " + candidate.name()))
                .toArray();
    }
}
