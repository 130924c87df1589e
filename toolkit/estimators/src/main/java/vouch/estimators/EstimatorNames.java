package vouch.estimators;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.bounds.Bound;
import vouch.bounds.Bounds;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.estimators.internal.values.DefaultModel;
import vouch.estimators.internal.values.FittedQ;
import vouch.log.Items;
import vouch.method.Estimator;
import vouch.method.Regressor;
import vouch.method.ValueModel;
import vouch.policy.Policy;

/** The estimators under the names that the command line and reports use. */
public final class EstimatorNames {
    /**
     * What some estimators need besides the log.
     *
     * @param model the model of those that have one
     * @param items the actions' attributes, if they were given
     * @param clusters the attributes by which OffCEM clusters the actions; empty for all
     * @param logging the logging policy, if it was given
     */
    public record Extras(ValueModel model, Optional<Items> items, List<String> clusters, Optional<Policy> logging) {

        /** The default model, and nothing else. */
        public static final Extras NONE =
                new Extras(DefaultModel.READY_OR_FITTED, Optional.empty(), List.of(), Optional.empty());

        private Catalogue catalogue() {
            Catalogue catalogue = Catalogue.catalogue(items.orElseThrow(() ->
                    new VouchException("This estimator needs the attributes of the actions. Add --items FILE, with "
                            + "a row for each action.")));
            return logging.map(catalogue::loggedBy).orElse(catalogue);
        }

        /** The regressor that was named, if one was. */
        private Optional<Regressor> regressor() {
            return model instanceof DefaultModel
                    ? Optional.of(Models.linear())
                    : model instanceof FittedQ fitted ? Optional.of(fitted.regressor()) : Optional.empty();
        }

        /** The model, which sees the attributes if there are any. */
        private ValueModel attributed() {
            return items.flatMap(any -> regressor())
                    .map(regressor -> catalogue().model(regressor))
                    .orElse(model);
        }
    }

    private record Entry(String summary, Function<Extras, Estimator> make) {}

    private static final Map<String, Entry> ENTRIES = new LinkedHashMap<>();
    private static final Map<String, String> ALIASES =
            Map.of("ipw", "is", "ips", "is", "snipw", "wis", "snips", "wis", "sndr", "wdr");

    static {
        add("is", "importance sampling (also ipw, ips)", model -> Estimators.is());
        add("wis", "weighted importance sampling (also snipw, snips)", model -> Estimators.wis());
        add("pdis", "per-decision importance sampling", model -> Estimators.pdis());
        add("pdwis", "per-decision weighted importance sampling", model -> Estimators.pdwis());
        add("dm", "direct method", Estimators::directMethod);
        add("dr", "doubly robust", Estimators::doublyRobust);
        add("wdr", "weighted doubly robust (also sndr)", Estimators::wdr);
        add("mrdr", "DR over the linear model that minimises its variance", model -> Estimators.mrdr());
        add("wmrdr", "weighted DR over the same model", model -> Estimators.wdr(Models.leastVariance()));
        add("magic", "blend of the model and WDR", Estimators::magic);
        add(
                "fqe",
                "fitted Q evaluation",
                model -> model instanceof DefaultModel ? Estimators.fqe() : Estimators.fqe(model));
        add("model", "count-based model, solved exactly", model -> Estimators.countModel());
        add("dice", "ratios of visits to single transitions", model -> Estimators.dice());
        add("clipped-is", "IS with weights capped at a parameter", model -> Estimators.clippedIs());
        add("clipped-dr", "DR with weights capped at a parameter", Estimators::clippedDr);
        add("switch", "DR for weights up to a parameter, the model beyond", Estimators::switchDr);
        add("dros", "DR with optimistic shrinkage by a parameter", Estimators::dros);
        add(
                "subgaussian-is",
                "IS with harmonic shrinkage by a parameter from 0 to 1",
                model -> Estimators.subGaussianIs());
        add("subgaussian-dr", "DR with harmonic shrinkage by a parameter from 0 to 1", Estimators::subGaussianDr);
        add(
                "ris",
                "IS with fitted weights and a parameter of history; wdr+ris gives them to wdr",
                model -> Estimators.ris());
        add("auto", "for bandits, the one of 21 that a trained forest chooses", model -> Estimators.auto());
        add("el", "empirical likelihood", model -> Estimators.empiricalLikelihood());
        add("cressie-read", "empirical likelihood in closed form", model -> Estimators.cressieRead());
        add("state-mis", "marginal importance sampling over states", model -> LongHorizons.stateMis());
        add("pair-mis", "the same over pairs of a state and an action", model -> LongHorizons.pairMis());
        add("drl", "double reinforcement learning", LongHorizons::drl);
        put("slate-is", "for slates, IS of the whole list", extras -> Slates.slateIs());
        put("slate-wis", "its self-normalised form", extras -> Slates.slateWis());
        put("cascade-is", "for slates, with weights down to each position", extras -> Slates.cascadeIs());
        put("cascade-wis", "its self-normalised form", extras -> Slates.cascadeWis());
        put(
                "cascade-dr",
                "its doubly robust form",
                extras -> extras.regressor().map(Slates::cascadeDr).orElseGet(() -> Slates.cascadeDr(extras.model)));
        put(
                "position-is",
                "for slates, with each position's own weight",
                extras -> extras.logging.map(Slates::positionIs).orElseGet(Slates::positionIs));
        put(
                "position-wis",
                "its self-normalised form",
                extras -> extras.logging.map(Slates::positionWis).orElseGet(Slates::positionWis));
        put(
                "pseudo-inverse",
                "for slates whose total is a sum over positions",
                extras -> extras.logging.map(Slates::pseudoInverse).orElseGet(Slates::pseudoInverse));
        put(
                "mips",
                "IS over the attributes in --items",
                extras -> extras.catalogue().mips());
        put("wmips", "its self-normalised form", extras -> extras.catalogue().weightedMips());
        put(
                "mips-slope",
                "MIPS over the attributes that SLOPE keeps",
                extras -> extras.catalogue().slopeMips());
        put(
                "offcem",
                "its doubly robust form",
                extras -> extras.catalogue().offCem(extras.attributed(), extras.clusters.toArray(String[]::new)));
        put(
                "kernel-is",
                "for a continuous action without noise; the parameter is the bandwidth",
                extras -> Kernel.kernelIs());
        put("kernel-wis", "its self-normalised form", extras -> Kernel.kernelWis());
        put("kernel-dr", "its doubly robust form", extras -> Kernel.kernelDr(extras.model));
    }

    private EstimatorNames() {}

    private static void add(String name, String summary, Function<ValueModel, Estimator> make) {
        put(name, summary, extras -> make.apply(extras.attributed()));
    }

    private static void put(String name, String summary, Function<Extras, Estimator> make) {
        ENTRIES.put(name, new Entry(summary, make));
    }

    /** Every name with a few words on it, in order. */
    public static Map<String, String> summaries() {
        Map<String, String> summaries = new LinkedHashMap<>();
        ENTRIES.forEach((name, entry) -> summaries.put(name, entry.summary()));
        return summaries;
    }

    /** The estimator with this name, such as "wis" or "switch:2", in any letter case, with the default model. */
    public static Estimator parse(String text) {
        return parse(text, DefaultModel.READY_OR_FITTED);
    }

    /** The estimator with this name, using this model if it needs one. Results show it under the name as given. */
    public static Estimator parse(String text, ValueModel model) {
        return parse(text, new Extras(model, Optional.empty(), List.of(), Optional.empty()));
    }

    /** The same with whatever else it needs. */
    public static Estimator parse(String text, Extras extras) {
        String given = text.strip().toLowerCase(Locale.ROOT);
        int plus = given.indexOf("+ris");
        if (plus > 0) {
            return weights(given.substring(plus + 1), text)
                    .in(parse(given.substring(0, plus), extras))
                    .named(given);
        }
        if (given.startsWith("ris:")) {
            return weights(given, text).named(given);
        }
        int colon = given.indexOf(':');
        String family = colon < 0 ? given : given.substring(0, colon);
        Entry entry = ENTRIES.get(ALIASES.getOrDefault(family, family));
        if (entry == null) {
            throw new VouchException("There is no estimator " + Text.quote(text) + ". Use one of: "
                    + String.join(", ", ENTRIES.keySet()) + ".");
        }
        Estimator estimator = entry.make().apply(extras);
        if (colon < 0) {
            return estimator.named(given);
        }
        if (!(estimator instanceof ShrunkEstimator || estimator instanceof Kernel)) {
            throw new VouchException("The estimator " + family + " takes no parameter. Write it without the colon.");
        }
        String parameter = given.substring(colon + 1);
        try {
            double number =
                    parameter.equals("inf") ? Double.POSITIVE_INFINITY : new BigDecimal(parameter).doubleValue();
            return (estimator instanceof Kernel kernel
                            ? kernel.bandwidth(number)
                            : ((ShrunkEstimator) estimator).lambda(number))
                    .named(given);
        } catch (NumberFormatException e) {
            throw new VouchException(
                    "The parameter in " + Text.quote(text) + " is not a number. Write it like " + family
                            + ":0.5, or leave it out to have it tuned.",
                    e);
        }
    }

    private static RegressionWeights weights(String given, String text) {
        if (!given.matches("ris(:[0-9]{1,6})?")) {
            throw new VouchException("The weights in " + Text.quote(text)
                    + " are not understood. Write ris, or ris:2 for two steps of history.");
        }
        return Estimators.ris().history(given.equals("ris") ? 0 : Integer.parseInt(given.substring("ris:".length())));
    }

    /** Every bound that has a name: those on a mean, and then those that bring a model. */
    public static List<Bound> bounds() {
        return Stream.concat(
                        Bounds.allBounds().stream(), Stream.of(Estimators.mbBootstrap(), Estimators.wdrBootstrap()))
                .toList();
    }

    /**
     * The bound with this name, in any letter case. One that brings a model uses this one, or given none its default.
     */
    public static Bound bound(String name, @Nullable ValueModel model) {
        List<Bound> fitted = model == null
                ? List.of()
                : List.of(Estimators.mbBootstrap(Estimators.fqe(model)), Estimators.wdrBootstrap(model));
        return Stream.concat(fitted.stream(), bounds().stream())
                .filter(bound -> bound.name().equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() -> new VouchException(
                        "There is no bound " + Text.quote(name) + ". Use one of: " + Text.list(bounds()) + "."));
    }
}
