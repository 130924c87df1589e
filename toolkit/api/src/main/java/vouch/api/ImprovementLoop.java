package vouch.api;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import vouch.core.Guarantee;
import vouch.core.Provenance;
import vouch.internal.Text;
import vouch.log.Log;
import vouch.method.Estimate;
import vouch.policy.Policy;
import vouch.safety.Daedalus;
import vouch.safety.Verdict;

/**
 * Daedalus or Daedalus2: run {@link #policy()}, then add the episodes. It is immutable, so keep what {@link #add}
 * returns: {@code loop = loop.add(today)}.
 */
public final class ImprovementLoop extends Improvement {
    private final Daedalus loop;
    private final boolean reusing;
    private final double delta;

    ImprovementLoop(Daedalus loop, boolean reusing, double delta, Provenance provenance, List<String> notes) {
        super(
                provenance,
                notes,
                loop.policy(),
                !loop.policy().equals(loop.certified().get(0)),
                loop.guarantee());
        this.loop = loop;
        this.reusing = reusing;
        this.delta = delta;
    }

    /** The loop after more episodes, none of which it has seen. It searches and tests once more. */
    public ImprovementLoop add(Log batch) {
        return new ImprovementLoop(
                loop.add(batch), reusing, delta, Monitor.followedBy(provenance(), batch), batch.notes());
    }

    /** What came of each batch, oldest first. */
    public List<Daedalus.Round> rounds() {
        return loop.rounds();
    }

    /** The initial policy, then each that was accepted. */
    public List<Policy> certified() {
        return loop.certified();
    }

    private static String outcomeOf(Daedalus.Round round) {
        return round.accepted()
                ? "accepted"
                : round.test().verdict() == Verdict.CERTIFIED ? "passed, but not the best" : "too little evidence";
    }

    private Estimate latest() {
        return rounds().get(rounds().size() - 1).test().estimate();
    }

    @Override
    List<View> views() {
        Grid grid = new Grid("episodes", "tested on", "lower bound", "outcome", "run next");
        rounds().forEach(round -> grid.add(
                round.episodes(),
                round.tested(),
                round.test().estimate().lower(),
                outcomeOf(round),
                round.recommended().name()));
        String lead = (isImproved()
                        ? "It passed its test against "
                        : "So far there is too little evidence that another policy beats ")
                + loop.baseline() + " (guarantee: " + guarantee() + ").";
        List<String> warnings = new ArrayList<>(latest().warnings());
        warnings.addAll(loop.warnings());
        if (reusing && certified().size() > 1) {
            warnings.add("Daedalus2 now tests on episodes that helped to choose what was run, so its later tests carry "
                    + "no guarantee. Daedalus keeps one.");
        }
        String fact = "Each test may err with a chance of " + Text.percent(delta) + ". That adds up over the loop's "
                + Text.count(rounds().size(), "test") + ".";
        return List.of(new View(
                title(),
                lead,
                grid,
                this::drawing,
                List.of(fact),
                guarantee() == Guarantee.NONE ? List.of() : latest().assumptions(),
                warnings));
    }

    @Override
    Map<String, @Nullable Object> json() {
        Map<String, @Nullable Object> json = outcome();
        json.put("method", reusing ? "daedalus2" : "daedalus");
        json.put(
                "rounds",
                rounds().stream()
                        .map(round -> new TreeMap<>(Map.of(
                                "episodes",
                                round.episodes(),
                                "tested",
                                round.tested(),
                                "lowerBound",
                                round.test().estimate().lower(),
                                "accepted",
                                round.accepted(),
                                "recommended",
                                round.recommended().name())))
                        .toList());
        return json;
    }

    @Override
    Drawing drawing() {
        Figure figure = Figure.of(
                title(),
                "episodes so far",
                "lower bound on the candidate's " + (loop.baseline().policy().isPresent() ? "gain" : "value"));
        for (boolean accepted : new boolean[] {true, false}) {
            List<Daedalus.Round> own = rounds().stream()
                    .filter(round -> round.accepted() == accepted
                            && round.test().estimate().lower().isPresent())
                    .toList();
            figure = figure.points(
                    accepted ? "accepted" : "not accepted",
                    own.stream().mapToDouble(Daedalus.Round::episodes).toArray(),
                    own.stream()
                            .mapToDouble(
                                    round -> round.test().estimate().lower().orElseThrow())
                            .toArray());
        }
        double threshold = loop.baseline().threshold();
        return figure.reference(
                        "baseline",
                        new double[] {0, rounds().get(rounds().size() - 1).episodes()},
                        new double[] {threshold, threshold})
                .drawing();
    }
}
