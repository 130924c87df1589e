package vouch.neural;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import vouch.core.Range;
import vouch.internal.Archive;
import vouch.internal.Check;
import vouch.internal.Stored;
import vouch.internal.Text;
import vouch.log.Action;
import vouch.log.State;
import vouch.method.Curve;
import vouch.neural.internal.Codec;
import vouch.neural.internal.Floats;
import vouch.neural.internal.Frozen;
import vouch.neural.internal.Network;
import vouch.neural.internal.Scale;
import vouch.neural.internal.Tensor;
import vouch.simulation.TransitionModel;

/**
 * Several networks that each predict what follows a state and an action. Every sample comes from one of the elites,
 * drawn afresh. A feature, or a mean reward, is kept within what the log spans plus as much again on either side, so
 * that a long rollout stays finite.
 */
public final class Ensemble implements TransitionModel {
    /**
     * One member's prediction, in the log's units.
     *
     * @param next the mean of each feature in the next state
     * @param deviations the standard deviation of each
     * @param reward the mean reward
     * @param rewardDeviation its standard deviation
     * @param endChance the chance that the episode ends
     */
    public record Prediction(
            List<Double> next, List<Double> deviations, double reward, double rewardDeviation, double endChance) {}

    /** The networks' outputs, in scaled units and with a first dimension of members. */
    record Heads(Tensor mean, Tensor logVariance, Tensor endScore) {
        static Heads of(Network network, Tensor inputs) {
            int members = network.weights().size(0);
            Tensor outputs = network.apply(inputs).reshaped(members, inputs.size(-2), -1);
            int size = outputs.size(-1) / 2;
            Tensor limits = network.free().reshaped(members, 1, -1);
            Tensor least = limits.columns(0, size);
            Tensor greatest = limits.columns(size, size);
            Tensor capped =
                    greatest.minus(greatest.minus(outputs.columns(size, size)).softplus());
            return new Heads(
                    outputs.columns(0, size), least.plus(capped.minus(least).softplus()), outputs.columns(2 * size, 1));
        }
    }

    private final Codec codec;
    private final Scale scale;
    private final List<Range> spans;
    private final boolean canEnd;
    private final Frozen networks;
    private final double[] errors;
    private final List<Integer> elites;
    private final List<Curve> curves;

    Ensemble(
            Codec codec,
            Scale scale,
            List<Range> spans,
            boolean canEnd,
            Frozen networks,
            double[] errors,
            int elites,
            List<Curve> curves) {
        this.codec = codec;
        this.scale = scale;
        this.spans = spans;
        this.canEnd = canEnd;
        this.networks = networks;
        this.errors = errors;
        this.elites = IntStream.range(0, errors.length)
                .boxed()
                .sorted(Comparator.comparingDouble(member -> errors[member]))
                .limit(elites)
                .toList();
        this.curves = curves;
    }

    Ensemble withCurves(List<Curve> recorded) {
        return new Ensemble(codec, scale, spans, canEnd, networks, errors, elites.size(), recorded);
    }

    /**
     * Each member's mean squared error on the held-out transitions. Predicting no more than the mean scores about 1.
     */
    public List<Double> heldOutErrors() {
        return DoubleStream.of(errors).boxed().toList();
    }

    /** The members that are sampled from, the best first. */
    public List<Integer> elites() {
        return elites;
    }

    /** How training went. They are not saved. */
    public List<Curve> curves() {
        return curves;
    }

    /** Every member's prediction. */
    public List<Prediction> predict(State state, Action action) {
        return IntStream.range(0, errors.length)
                .mapToObj(predictAll(List.of(state), List.of(action)).get(0))
                .toList();
    }

    /** How little the members know here. */
    public double uncertainty(Uncertainty measure, State state, Action action) {
        return measure.of(predict(state, action));
    }

    /** The same model with a weight times its uncertainty taken off every reward. */
    public TransitionModel penalised(Uncertainty measure, double weight) {
        Check.that(weight >= 0 && Double.isFinite(weight), weight, "The penalty's weight", "finite and 0 or more");
        return new TransitionModel() {
            @Override
            public List<Outcome> sample(List<State> states, List<Action> actions, List<RandomGenerator> randoms) {
                return draw(
                        states,
                        actions,
                        randoms,
                        members -> weight
                                * measure.of(IntStream.range(0, errors.length)
                                        .mapToObj(members)
                                        .toList()));
            }

            @Override
            public String name() {
                return "penalised ensemble";
            }
        };
    }

    @Override
    public List<Outcome> sample(List<State> states, List<Action> actions, List<RandomGenerator> randoms) {
        return draw(states, actions, randoms, members -> 0);
    }

    private List<Outcome> draw(
            List<State> states,
            List<Action> actions,
            List<RandomGenerator> randoms,
            ToDoubleFunction<IntFunction<Prediction>> penalty) {
        Check.that(
                actions.size() == states.size() && randoms.size() == states.size(),
                states.size(),
                "The number of states",
                "that of the actions and of the generators");
        List<IntFunction<Prediction>> predictions = states.isEmpty() ? List.of() : predictAll(states, actions);
        List<Outcome> outcomes = new ArrayList<>();
        for (int i = 0; i < states.size(); i++) {
            RandomGenerator random = randoms.get(i);
            Prediction one = predictions.get(i).apply(elites.get(random.nextInt(elites.size())));
            double[] next = new double[one.next().size()];
            Arrays.setAll(
                    next, f -> limited(f, one.next().get(f) + one.deviations().get(f) * random.nextGaussian()));
            double reward = one.reward()
                    + one.rewardDeviation() * random.nextGaussian()
                    - penalty.applyAsDouble(predictions.get(i));
            outcomes.add(new Outcome(
                    State.of(codec.frame().states(), states.get(i).actions(), 0, next),
                    reward,
                    random.nextDouble() < one.endChance()));
        }
        return outcomes;
    }

    private double limited(int column, double value) {
        Range span = spans.get(column);
        return Math.max(span.low() - span.width(), Math.min(span.high() + span.width(), value));
    }

    /** For each row, a function from a member to its prediction. */
    private List<IntFunction<Prediction>> predictAll(List<State> states, List<Action> actions) {
        int rows = states.size();
        int features = spans.size() - 1;
        int size = spans.size();
        List<float[]> inputs = IntStream.range(0, rows)
                .mapToObj(i -> Floats.join(codec.state(states.get(i)), codec.action(actions.get(i))))
                .toList();
        float[] outputs = networks.use(network -> {
            Heads heads = Heads.of(network, Tensor.rows(inputs));
            return Tensor.concat(
                            -1, heads.mean(), heads.logVariance().times(0.5).exp(), heads.endScore())
                    .floats();
        });
        return IntStream.range(0, rows)
                .<IntFunction<Prediction>>mapToObj(row -> member -> {
                    int at = (member * rows + row) * (2 * size + 1);
                    double[] here = codec.frame().translate(states.get(row)).vector();
                    return new Prediction(
                            IntStream.range(0, features)
                                    .mapToObj(f -> here[f] + scale.undo(f, outputs[at + f]))
                                    .toList(),
                            IntStream.range(0, features)
                                    .mapToObj(f -> scale.deviation(f) * outputs[at + size + f])
                                    .toList(),
                            limited(features, scale.undo(features, outputs[at + features])),
                            scale.deviation(features) * outputs[at + size + features],
                            canEnd ? 1 / (1 + Math.exp(-outputs[at + 2 * size])) : 0);
                })
                .toList();
    }

    @Override
    public String name() {
        return "ensemble";
    }

    /** Writes it in Vouch's own format. */
    public void save(Path file) {
        Archive.write(
                file,
                "dynamics model",
                () -> Stored.of("gaussian ensemble")
                        .with("codec", codec.stored())
                        .with("scale", scale.stored())
                        .with("low", spans.stream().mapToDouble(Range::low).toArray())
                        .with("high", spans.stream().mapToDouble(Range::high).toArray())
                        .with("canEnd", canEnd)
                        .with("networks", networks.stored())
                        .with("errors", errors)
                        .with("elites", elites.size()));
    }

    /** Reads what {@link #save} wrote. */
    public static Ensemble load(Path file) {
        return Archive.read(file.toString(), file, "dynamics model", stored -> {
            if (!stored.kind().equals("gaussian ensemble")) {
                throw stored.unknown();
            }
            double[] low = stored.doubles("low");
            return new Ensemble(
                    Codec.restore(stored.child("codec")),
                    Scale.restore(stored.child("scale")),
                    IntStream.range(0, low.length)
                            .mapToObj(i -> new Range(low[i], stored.doubles("high")[i]))
                            .toList(),
                    stored.flag("canEnd"),
                    Frozen.restore(stored.child("networks")),
                    stored.doubles("errors"),
                    stored.integer("elites"),
                    List.of());
        });
    }

    @Override
    public String toString() {
        return "ensemble of " + errors.length + ", whose " + Text.count(elites.size(), "elite")
                + " have held-out errors of "
                + Text.list(elites.stream()
                        .map(member -> Text.number(errors[member]))
                        .toList());
    }
}
