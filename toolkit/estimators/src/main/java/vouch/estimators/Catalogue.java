package vouch.estimators;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import vouch.core.Text;
import vouch.core.internal.store.Shipped;
import vouch.estimators.internal.catalogue.AttributeModel;
import vouch.estimators.internal.catalogue.AttributeWeights;
import vouch.estimators.internal.weighted.AssumptionTest;
import vouch.estimators.internal.weighted.OwnWeights;
import vouch.estimators.internal.weighted.Reweighted;
import vouch.estimators.internal.weighted.Slope;
import vouch.estimators.internal.weighted.WeightedForm;
import vouch.log.Items;
import vouch.log.Log;
import vouch.method.Estimator;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.policy.Policy;

/**
 * Estimators for so many actions that the log shows few of them often. They weight by the actions' attributes, and need
 * the logging policy's probability of every action: a design, the columns {@code logging_<action>}, or {@link #loggedBy}.
 * Immutable.
 */
public final class Catalogue {

    private static final int MOST_FOR_SUBSETS = 6;
    private static final String NO_DIRECT_EFFECT = "An action affects the reward only through its attributes: ";
    private static final String LOCALLY_CORRECT =
            "The model gets the differences right among the actions that share their ";

    private final Items items;
    private final @Nullable Shipped<Policy> logging;

    private Catalogue(Items items, @Nullable Shipped<Policy> logging) {
        this.items = items;
        this.logging = logging;
    }

    /** The estimators over these attributes. */
    public static Catalogue catalogue(Items items) {
        return new Catalogue(items, null);
    }

    /** The same, given the policy that made the log. */
    public Catalogue loggedBy(Policy policy) {
        return new Catalogue(items, new Shipped<>(Policy.class, policy));
    }

    /** MIPS over all the attributes. It assumes that an action affects the reward only through them. */
    public Estimator mips() {
        return assumingNoDirectEffect("mips", Reweighted::plain);
    }

    /** Its self-normalised form. */
    public Estimator weightedMips() {
        return assumingNoDirectEffect("wmips", Reweighted::selfNormalised);
    }

    private Estimator assumingNoDirectEffect(String name, BiFunction<Problem, OwnWeights, PointEstimate> form) {
        OwnWeights weights = new AttributeWeights(items, logging);
        String assumption = NO_DIRECT_EFFECT + Text.list(items.attributes()) + ".";
        return Estimators.weighted(
                name,
                problem -> AssumptionTest.of(
                        problem, form.apply(problem, weights), assumption, WeightedForm.WHOLE_EPISODES));
    }

    /**
     * MIPS over the attributes that SLOPE keeps: it drops them for as long as the estimate stays compatible with the
     * noisier ones. That trades bias for variance on purpose, so the interval has no guarantee.
     */
    public Estimator slopeMips() {
        return Estimators.weighted("mips-slope", problem -> {
            List<List<String>> subsets = subsets(problem.outline());
            List<PointEstimate> estimates = subsets.stream()
                    .map(subset -> Reweighted.plain(
                            problem, new AttributeWeights(items.only(subset.toArray(String[]::new)), logging)))
                    .toList();
            int chosen = Slope.choose(problem, estimates);
            return estimates
                    .get(chosen)
                    .withoutGuarantee()
                    .withDetail("attributes", String.join(", ", subsets.get(chosen)));
        });
    }

    /** Every subset of a few attributes. Of many, those that are left as the finest are dropped. */
    private List<List<String>> subsets(Log log) {
        List<String> all = items.attributes();
        if (all.size() <= MOST_FOR_SUBSETS) {
            return IntStream.iterate((1 << all.size()) - 1, bits -> bits > 0, bits -> bits - 1)
                    .mapToObj(bits -> IntStream.range(0, all.size())
                            .filter(j -> (bits >> j & 1) == 1)
                            .mapToObj(all::get)
                            .toList())
                    .toList();
        }
        Map<String, Long> levels = all.stream()
                .collect(Collectors.toMap(
                        name -> name,
                        name -> items.only(name).of(log).stream().distinct().count()));
        List<String> coarsestFirst = all.stream()
                .sorted(Comparator.comparing(name -> levels.getOrDefault(name, 0L)))
                .toList();
        return IntStream.range(0, all.size())
                .mapToObj(dropped -> coarsestFirst.subList(0, all.size() - dropped))
                .toList();
    }

    /** OffCEM with clusters of the actions that share these attributes, or all, and a linear model over all of them. */
    public Estimator offCem(String... clusteredBy) {
        return offCem(model(Models.linear()), clusteredBy);
    }

    /** OffCEM over another model. It assumes that the model gets the differences within each cluster right. */
    public Estimator offCem(ValueModel model, String... clusteredBy) {
        Items clusters = clusteredBy.length == 0 ? items : items.only(clusteredBy);
        OwnWeights weights = new AttributeWeights(clusters, logging);
        String assumption = LOCALLY_CORRECT + Text.list(clusters.attributes()) + ".";
        return Estimators.weighted(
                "offcem",
                problem -> AssumptionTest.of(
                        problem,
                        Reweighted.doublyRobust(problem, weights, model),
                        assumption,
                        WeightedForm.WHOLE_EPISODES));
    }

    /** A model of the rewards from the features and the attributes, for {@link #offCem}, {@code dr} or {@code dm}. */
    public ValueModel model(Regressor regressor) {
        return new AttributeModel(items, regressor);
    }

    @Override
    public String toString() {
        return "Estimators over " + items;
    }
}
