package vouch.estimators;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import vouch.core.Text;
import vouch.core.internal.store.Shipped;
import vouch.estimators.internal.catalogue.AttributeFit;
import vouch.estimators.internal.catalogue.AttributeModel;
import vouch.estimators.internal.catalogue.AttributeWeights;
import vouch.estimators.internal.weighted.AssumptionTest;
import vouch.estimators.internal.weighted.OwnWeights;
import vouch.estimators.internal.weighted.Reweighted;
import vouch.estimators.internal.weighted.Slope;
import vouch.estimators.internal.weighted.WeightedForm;
import vouch.log.Items;
import vouch.method.Estimator;
import vouch.method.PointEstimate;
import vouch.method.Problem;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.policy.Policy;

/**
 * Estimators for so many actions that the log shows few of them often. They weight by the actions' attributes, and need
 * the logging policy's probability of every action: a design, the columns {@code logging_<action>}, or {@link
 * #loggedBy}. Immutable.
 */
public final class Catalogue {

    private static final String NO_DIRECT_EFFECT = "An action affects the reward only through its attributes: ";
    private static final String LOCALLY_CORRECT =
            "The model gets the differences right among the actions that share their ";

    /** MIPS over some attributes, with half the width of its interval. */
    private record Subset(List<String> attributes, PointEstimate estimate, double value, double width) {}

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
     * MIPS over the attributes that SLOPE keeps. It drops them one at a time, each time the one that explains the
     * rewards least, for as long as the estimate stays compatible with all those before it. That trades bias for
     * variance on purpose, so the interval has no guarantee.
     */
    public Estimator slopeMips() {
        return Estimators.weighted("mips-slope", problem -> {
            List<Subset> path = new ArrayList<>(List.of(over(problem, items.attributes())));
            for (Optional<Subset> next = coarser(problem, path); next.isPresent(); next = coarser(problem, path)) {
                path.add(next.get());
            }
            Subset kept = path.get(path.size() - 1);
            return kept.estimate.withoutGuarantee().withDetail("attributes", String.join(", ", kept.attributes));
        });
    }

    private Subset over(Problem problem, List<String> attributes) {
        PointEstimate estimate =
                Reweighted.plain(problem, new AttributeWeights(items.only(attributes.toArray(String[]::new)), logging));
        return new Subset(attributes, estimate, estimate.value().orElse(Double.NaN), Slope.width(problem, estimate));
    }

    /** An estimate without any spread rests on no row, and so rules nothing out. */
    private Optional<Subset> coarser(Problem problem, List<Subset> path) {
        List<String> last = path.get(path.size() - 1).attributes;
        return last.stream()
                .filter(any -> last.size() > 1)
                .map(dropped ->
                        last.stream().filter(name -> !name.equals(dropped)).toList())
                .min(Comparator.comparingDouble(
                        kept -> AttributeFit.loss(problem, items.only(kept.toArray(String[]::new)))))
                .map(kept -> over(problem, kept))
                .filter(next -> path.stream()
                        .allMatch(finer -> !(finer.width > 0)
                                || Slope.isCompatible(next.value, next.width, finer.value, finer.width)));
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
