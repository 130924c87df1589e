package vouch.cli;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import vouch.api.Question;
import vouch.api.Vouch;
import vouch.bounds.Bound;
import vouch.core.Range;
import vouch.core.VouchException;
import vouch.estimators.EstimatorNames;
import vouch.estimators.Models;
import vouch.log.Log;
import vouch.method.BehaviourModel;
import vouch.method.Estimator;
import vouch.method.Settings;
import vouch.method.ValueModel;
import vouch.method.internal.ModelFormat;
import vouch.method.internal.Propensities;

/** The settings that every question takes. */
final class MethodOptions {

    /** The models of the logging policy that have a name. */
    enum Behaviour {
        COUNTS,
        LOGISTIC,
        FOREST,
        BOOSTING,
        GAUSSIAN
    }

    @Option(
            names = "--bound",
            paramLabel = "NAME",
            description =
                    "t, bootstrap, bca, hoeffding, bernstein, anderson, hcope, betting, mb-bootstrap or wdr-bootstrap.")
    @Nullable
    String bound;

    @Option(names = "--gamma", paramLabel = "G", description = "The discount. Default: 1, and for learning 0.99.")
    @Nullable
    Double gamma;

    @Option(names = "--reward-range", paramLabel = "LO:HI", description = "The range of one step's reward, or cost.")
    @Nullable
    String rewardRange;

    @Option(
            names = "--return-range",
            paramLabel = "LO:HI",
            description = "The range of an episode's discounted return.")
    @Nullable
    String returnRange;

    @Option(names = "--horizon", paramLabel = "STEPS", description = "The most steps an episode can have.")
    @Nullable
    Integer horizon;

    @Option(names = "--max-weight", paramLabel = "W", description = "The largest weight an episode could reach.")
    double maxWeight = Double.POSITIVE_INFINITY;

    @Option(
            names = "--max-unit-size",
            paramLabel = "SIZE",
            description = "The most episodes a unit can have, each counted with its sampling weight.")
    double maxUnitSize = Double.POSITIVE_INFINITY;

    @Option(
            names = "--assume-no-confounding",
            description = "State that only the features drove the actions, so that estimated propensities can certify.")
    boolean unconfounded;

    @Option(
            names = "--model",
            paramLabel = "NAME",
            description =
                    "The value model: counts, linear, logistic, forest[:TREES/LEAF], boosting[:ROUNDS/LEAVES/RATE] "
                            + "or a .onnx file.")
    @Nullable
    String model;

    @Option(
            names = "--estimate-propensities",
            paramLabel = "NAME",
            description = "Estimate them by counts, logistic, forest, boosting or gaussian.")
    @Nullable
    Behaviour behaviour;

    @Option(
            names = "--clusters",
            split = ",",
            paramLabel = "NAME",
            description = "The attributes by which offcem clusters the actions. Default: all.")
    List<String> clusters = new ArrayList<>();

    @Option(
            names = "--logging-policy",
            paramLabel = "POLICY",
            description = "The policy that made the log, for position-is, pseudo-inverse, mips and offcem.")
    @Nullable
    String logger;

    @Mixin
    RunOptions run = new RunOptions();

    <Q extends Question<Q>> Q applyTo(Q question) {
        Range rewards = range("--reward-range", rewardRange);
        Range returns = range("--return-range", returnRange);
        Q set = question.discount(gamma == null ? 1 : gamma)
                .delta(run.delta)
                .rewardsIn(rewards.low(), rewards.high())
                .returnsIn(returns.low(), returns.high())
                .maxWeight(maxWeight)
                .maxUnitSize(maxUnitSize)
                .seed(run.seed)
                .threads(run.threads);
        set = horizon == null ? set : set.horizon(horizon);
        set = unconfounded ? set.assumeNoConfounding() : set;
        return behaviour == null ? set : set.estimatePropensities(model(behaviour));
    }

    /** The log with estimated propensities, if a model of them was named. */
    Log withPropensities(Log log) {
        return behaviour == null
                ? log
                : Propensities.estimate(
                        log,
                        model(behaviour),
                        Settings.defaults().seed(run.seed).threads(run.threads));
    }

    private static BehaviourModel model(Behaviour behaviour) {
        return switch (behaviour) {
            case COUNTS -> Models.countedBehaviour();
            case LOGISTIC -> Models.behaviour(Models.logistic());
            case FOREST -> Models.behaviour(Models.forest());
            case BOOSTING -> Models.behaviour(Models.boosting());
            case GAUSSIAN -> Models.gaussianBehaviour(Models.linear());
        };
    }

    Optional<Bound> bound() {
        return Optional.ofNullable(bound)
                .map(name -> EstimatorNames.bound(name, valueModel().orElse(null)));
    }

    Estimator estimator(String name, LogOptions input) {
        return EstimatorNames.parse(
                name,
                new EstimatorNames.Extras(
                        valueModel().orElse(EstimatorNames.Extras.NONE.model()),
                        input.items(),
                        clusters,
                        Optional.ofNullable(logger).map(PolicyNames::withoutLog)));
    }

    Optional<ValueModel> valueModel() {
        return Optional.ofNullable(model).map(MethodOptions::valueModel);
    }

    /** The model that results show under this name. */
    private static ValueModel valueModel(String name) {
        if (ModelFormat.isOnnx(name)) {
            return Vouch.loadRewardModel(Path.of(name));
        }
        String plain = name.toLowerCase(Locale.ROOT);
        Matcher forest = Pattern.compile("forest:(\\d{1,9})/(\\d{1,9})").matcher(plain);
        if (forest.matches()) {
            return Models.fittedQ(Models.forest(Integer.parseInt(forest.group(1)), Integer.parseInt(forest.group(2))));
        }
        Matcher boosting =
                Pattern.compile("boosting:(\\d{1,9})/(\\d{1,9})/(\\d*\\.?\\d+)").matcher(plain);
        if (boosting.matches()) {
            return Models.fittedQ(Models.boosting(
                    Integer.parseInt(boosting.group(1)),
                    Integer.parseInt(boosting.group(2)),
                    Double.parseDouble(boosting.group(3))));
        }
        return switch (plain) {
            case "counts" -> Models.counts();
            case "linear" -> Models.fittedQ(Models.linear());
            case "logistic" -> Models.fittedQ(Models.logistic());
            case "forest" -> Models.fittedQ(Models.forest());
            case "boosting" -> Models.fittedQ(Models.boosting());
            default ->
                throw new VouchException(
                        "--model " + name + " is not known. Use counts, linear, logistic, forest or boosting, "
                                + "or give sizes like forest:100/20 or boosting:200/8/0.1.");
        };
    }

    static Range range(String flag, @Nullable String text) {
        if (text == null) {
            return Range.ALL;
        }
        List<OptionalDouble> ends =
                Stream.of(text.split(":", -1)).map(MethodOptions::number).toList();
        if (ends.size() != 2 || ends.stream().anyMatch(OptionalDouble::isEmpty)) {
            throw new VouchException(flag + " " + text + " is not of the form LO:HI. Write it like " + flag + " 0:1.");
        }
        return new Range(ends.get(0).orElseThrow(), ends.get(1).orElseThrow());
    }

    /** A decimal number, or inf or -inf. */
    static OptionalDouble number(String text) {
        if (text.matches("(?i)-?inf")) {
            return OptionalDouble.of(text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY);
        }
        try {
            return OptionalDouble.of(new BigDecimal(text.strip()).doubleValue());
        } catch (NumberFormatException e) {
            return OptionalDouble.empty();
        }
    }
}
