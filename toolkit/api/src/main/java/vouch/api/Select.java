package vouch.api;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.Seeds;
import vouch.core.Text;
import vouch.core.internal.Check;
import vouch.estimators.Estimators;
import vouch.estimators.Slates;
import vouch.log.Log;
import vouch.log.Split;
import vouch.method.Estimator;
import vouch.method.LearnerGrid;
import vouch.method.Problem;
import vouch.policy.Policy;
import vouch.selection.Ranking;
import vouch.selection.Selector;
import vouch.selection.Selectors;

/** The question "which candidate is best?". */
@SuppressWarnings("overloads") // A lambda picks its overload by naming its parameter's type.
public final class Select extends Question<Select> {
    final Log log;

    private List<Policy> candidates = List.of();
    private @Nullable Selector selector;
    private @Nullable LearnerGrid<?> grid;
    private double learningShare;

    Select(Log log) {
        this.log = log;
    }

    @Override
    Select duplicate() {
        Select copy = new Select(log);
        copy.candidates = candidates;
        copy.selector = selector;
        copy.grid = grid;
        copy.learningShare = learningShare;
        return copy;
    }

    /** Sets the candidates. */
    public Select among(Policy... policies) {
        return among(List.of(policies));
    }

    /** Sets the candidates. */
    public Select among(List<? extends Policy> policies) {
        return changed(q -> {
            q.candidates = List.copyOf(policies);
            q.grid = null;
        });
    }

    /** Learns the candidates on a random half of the episodes, and ranks them on the other half. */
    public Select among(LearnerGrid<?> learners) {
        return among(learners, 0.5);
    }

    /** The same with another share to learn on. With {@code thenCertify()} it is a share of the part that chooses. */
    public Select among(LearnerGrid<?> learners, double share) {
        return changed(q -> {
            q.grid = learners;
            q.learningShare = Check.properFraction(share, "The share to learn on");
        });
    }

    /** Sets the candidates, each under a name. They are taken in the order of their names, which settles ties. */
    public Select among(Map<String, ? extends Policy> policies) {
        return among(new TreeMap<String, Policy>(policies)
                .entrySet().stream()
                        .map(entry -> entry.getValue().named(entry.getKey()))
                        .toList());
    }

    /**
     * Ranks by an estimator's value. By default that is WIS for a bandit, and for episodes WDR or, failing that, PDWIS.
     */
    public Select by(Estimator estimator) {
        return by(Selectors.highest(estimator));
    }

    /** Ranks by a selector, such as a lower bound or two stages. */
    public Select by(Selector chosen) {
        return changed(q -> q.selector = chosen);
    }

    /** Goes on to test the winner, on episodes that the choice did not see. */
    public SelectThenCertify thenCertify() {
        SelectThenCertify next = new SelectThenCertify(this);
        next.adopt(this);
        return next;
    }

    /**
     * Ranks the candidates on the whole log. One that {@linkplain Selectors#withEvidence lacks evidence} gets no score.
     */
    public Selection run() {
        return rank(log);
    }

    Selection rank(Log episodes) {
        if (grid == null) {
            return rank(episodes, candidates, List.of());
        }
        Split parts = episodes.split(learningShare, Seeds.derive(settings.seed(), "learning", 0));
        GridTraining trained = GridTraining.of(grid, parts.first(), settings);
        return rank(parts.rest(), trained.policies(), trained.warnings());
    }

    /**
     * WDR chose best in the selection benchmark. It needs the probability of every action, and episodes for each fold.
     */
    private Stream<Estimator> defaults(Log episodes, List<Policy> policies) {
        if (log.isSlates()) {
            return Stream.of(Slates.slateWis());
        }
        if (log.longestEpisode() == 1 && !needsDoublyRobust(episodes)) {
            return Stream.of(Estimators.wis());
        }
        return episodes.units() >= settings.folds() && policies.stream().allMatch(Policy::givesDistribution)
                ? Stream.of(Estimators.wdr(), Estimators.pdwis())
                : Stream.of(Estimators.pdwis());
    }

    private Selection rank(Log episodes, List<Policy> candidates, List<String> warnings) {
        Log used = prepared(episodes);
        Iterator<Selector> untried = (selector != null
                        ? Stream.of(selector)
                        : defaults(used, candidates).map(Selectors::highest))
                .iterator();
        Selector chosen;
        Ranking ranking;
        do {
            chosen = untried.next();
            ranking = Ranking.of(used, candidates, Selectors.withEvidence(chosen), settings);
        } while (ranking.best().isEmpty() && untried.hasNext());
        Map<String, String> more = new LinkedHashMap<>();
        more.put("candidates", candidates.stream().map(Policy::name).collect(Collectors.joining(", ")));
        more.put("selector", chosen.name());
        if (grid != null) {
            more.put("learningOn", Text.exact(learningShare));
        }
        Problem first = Problem.of(used, candidates.get(0), settings);
        // A selector that gives no estimates reads the states itself.
        boolean modelled = grid != null
                || ranking.best()
                        .filter(best -> best.score().estimate().isEmpty())
                        .isPresent();
        return new Selection(
                episodes,
                first,
                ranking,
                chosen.name(),
                warnings,
                first.provenance(more),
                null,
                modelled
                        ? used.features()
                        : Evaluation.featuresOf(
                                ranking.candidates().stream().flatMap(each -> each.score().estimate().stream())));
    }
}
