package vouch.api;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import vouch.estimators.Estimators;
import vouch.log.Log;
import vouch.method.Estimator;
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

    Select(Log log) {
        this.log = log;
    }

    @Override
    Select duplicate() {
        Select copy = new Select(log);
        copy.candidates = candidates;
        copy.selector = selector;
        return copy;
    }

    /** Sets the candidates. */
    public Select among(Policy... policies) {
        return among(List.of(policies));
    }

    /** Sets the candidates. */
    public Select among(List<? extends Policy> policies) {
        return changed(q -> q.candidates = List.copyOf(policies));
    }

    /** Sets the candidates, each under a name. They are taken in the order of their names, which settles ties. */
    public Select among(Map<String, ? extends Policy> policies) {
        return among(new TreeMap<String, Policy>(policies)
                .entrySet().stream()
                        .map(entry -> entry.getValue().named(entry.getKey()))
                        .toList());
    }

    /** Ranks by an estimator's value. By default that is WIS, and for episodes PDWIS. */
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

    /** Ranks the candidates on the whole log. */
    public Selection run() {
        return rank(log);
    }

    Selection rank(Log episodes) {
        Log used = prepared(episodes);
        Selector chosen = selector != null
                ? selector
                : Selectors.highest(log.longestEpisode() > 1 ? Estimators.pdwis() : Estimators.wis());
        Ranking ranking = Ranking.of(used, candidates, chosen, settings);
        Map<String, String> more = new LinkedHashMap<>();
        more.put("candidates", candidates.stream().map(Policy::name).collect(Collectors.joining(", ")));
        more.put("selector", chosen.name());
        Problem first = Problem.of(used, candidates.get(0), settings);
        return new Selection(first, ranking, chosen.name(), first.provenance(more), null);
    }
}
