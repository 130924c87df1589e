package vouch.learning;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.Seeds;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.core.internal.math.Hash;
import vouch.core.internal.store.Stored;
import vouch.log.Action;
import vouch.log.Log;
import vouch.log.State;
import vouch.log.internal.fitting.TrainingFingerprint;
import vouch.policy.ActionDistribution;
import vouch.policy.Policy;
import vouch.policy.Signature;

/**
 * A policy with parameters in which it has a gradient: a table, a linear function or a small network. It is a softmax
 * over discrete actions. Over continuous ones it is normal, with deviations that do not depend on the state. Immutable.
 * {@link Learners} makes them.
 */
public final class DifferentiablePolicy implements Policy {
    /** Beyond these sizes of a parameter and of a log deviation, a search has run away. */
    private static final double HUGE = 1e12;

    private static final double WIDEST = 30;

    final PolicyEncoding wiring;
    final Layers layers;
    private final String name;
    private final List<TrainingFingerprint> teachers;
    private final double[] centres;
    private final double[] units;
    private final double[] deviations;

    /** A table's choice in each state where all actions are legal. Threads may compute an entry twice. */
    private final @Nullable PolicyOutput[] known;

    private DifferentiablePolicy(
            String name, PolicyEncoding wiring, Layers layers, List<TrainingFingerprint> teachers) {
        this.name = name;
        this.wiring = wiring;
        this.layers = layers;
        this.teachers = teachers;
        this.centres = IntStream.range(0, wiring.dimensions())
                .mapToDouble(wiring::centre)
                .toArray();
        this.units =
                IntStream.range(0, centres.length).mapToDouble(wiring::unit).toArray();
        this.deviations = IntStream.range(0, centres.length)
                .mapToDouble(d -> units[d] * Math.exp(layers.free[d]))
                .toArray();
        this.known = new PolicyOutput
                [layers.kind == Layers.Kind.TABLE ? wiring.frame().states().count() : 0];
    }

    static DifferentiablePolicy table(PolicyEncoding wiring) {
        if (!wiring.frame().states().isDiscrete()) {
            throw new VouchException(
                    "A table needs numbered states, and these are not. Use linearPolicy(...) or networkPolicy(...).");
        }
        int[] sizes = {wiring.frame().states().count(), wiring.frame().actions().size()};
        return new DifferentiablePolicy(
                "table", wiring, new Layers(Layers.Kind.TABLE, sizes, wiring.dimensions()), List.of());
    }

    static DifferentiablePolicy dense(PolicyEncoding wiring, int... hidden) {
        int[] sizes = new int[hidden.length + 2];
        Arrays.setAll(
                sizes,
                i -> i == 0
                        ? wiring.width()
                        : i > hidden.length
                                ? wiring.frame().actions().size()
                                : Check.atLeast(1, hidden[i - 1], "A layer's width"));
        DifferentiablePolicy zero = new DifferentiablePolicy(
                hidden.length == 0 ? "linear" : "network " + Arrays.toString(hidden),
                wiring,
                new Layers(Layers.Kind.TANH, sizes, wiring.dimensions()),
                List.of());
        return hidden.length == 0 ? zero : zero.randomised(1);
    }

    private DifferentiablePolicy with(Layers other) {
        return new DifferentiablePolicy(name, wiring, other, teachers);
    }

    /**
     * A copy of the parameters. They run layer by layer, then input by input with the biases last, then output by
     * output. A table's inputs are its states, without biases. The logarithms of any deviations come at the end.
     */
    public double[] parameters() {
        return layers.flat();
    }

    /** The same policy with other parameters. */
    public DifferentiablePolicy withParameters(double... parameters) {
        Check.that(
                parameters.length == layers.count(),
                parameters.length,
                "The number of parameters",
                Integer.toString(layers.count()));
        DoubleStream.of(parameters).forEach(value -> Check.finite(value, "A parameter"));
        return with(layers.holding(parameters));
    }

    /** The same policy with this standard deviation in every dimension of a continuous action. */
    public DifferentiablePolicy withDeviation(double deviation) {
        if (units.length == 0) {
            throw new VouchException(
                    "The policy's actions are discrete, so it has no deviation. Leave withDeviation(...) out.");
        }
        Layers changed = layers.holding(layers.flat());
        Arrays.setAll(changed.free, d -> Math.log(Check.positive(deviation, "The deviation") / units[d]));
        return with(changed);
    }

    /** The same policy with small random weights. */
    public DifferentiablePolicy randomised(long seed) {
        return with(layers.drawn(Seeds.random(seed, "weights", 0)));
    }

    /** The same network with max(0, x) in place of tanh. */
    public DifferentiablePolicy rectified() {
        return layers.depth() == 1
                ? this
                : with(new Layers(Layers.Kind.RELU, layers.sizes(), units.length).holding(layers.flat()));
    }

    /** The gradient, in the parameters, of the logarithm of an action's probability. */
    public double[] score(State state, Action action) {
        Layers gradient = layers.zero();
        PolicyOutput choice = choice(state);
        layers.backward(choice.values, choice.score(action, 1), 0, gradient);
        return gradient.flat();
    }

    /** The policy after a step, unless that takes its parameters out of all proportion. */
    Optional<DifferentiablePolicy> moved(double[] direction, double length) {
        double[] parameters = layers.flat();
        for (int i = 0; i < parameters.length; i++) {
            parameters[i] += length * direction[i];
            if (!(Math.abs(parameters[i]) < (i < parameters.length - units.length ? HUGE : WIDEST))) {
                return Optional.empty();
            }
        }
        return Optional.of(with(layers.holding(parameters)));
    }

    DifferentiablePolicy learnedFrom(Log log) {
        return new DifferentiablePolicy(
                name,
                wiring,
                layers,
                Stream.concat(teachers.stream(), Stream.of(TrainingFingerprint.of(log)))
                        .toList());
    }

    PolicyOutput choice(State seen) {
        State state = wiring.translate(seen);
        if (layers.kind != Layers.Kind.TABLE) {
            return choice(layers.forward(wiring.input(state)), state);
        }
        int index = state.index();
        boolean usual = index < known.length;
        for (int a = 0; usual && a < state.actions().size(); a++) {
            usual = state.allows(a);
        }
        PolicyOutput choice = usual ? known[index] : null;
        if (choice == null) {
            choice = choice(layers.forward(new double[] {index}), state);
            if (usual) {
                known[index] = choice;
            }
        }
        return choice;
    }

    PolicyOutput choice(double[][] values, State state) {
        return units.length == 0
                ? new PolicyOutput.Softmax(values, state)
                : new PolicyOutput.Normal(values, centres, units, deviations);
    }

    @Override
    public ActionDistribution at(State state) {
        return choice(state).distribution();
    }

    @Override
    public boolean wasLearnedFrom(Log log) {
        return teachers.stream().anyMatch(teacher -> teacher.recognise(log));
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public DifferentiablePolicy named(String other) {
        return new DifferentiablePolicy(other, wiring, layers, teachers);
    }

    /** Its name and a digest of its parameters, for a record of settings. */
    String identity() {
        return name + " " + HexFormat.of().toHexDigits(Hash.mix(0, parameters()));
    }

    Stored stored() {
        return Stored.of("differentiable")
                .with("name", name)
                .with("wiring", wiring.stored())
                .with("form", layers.kind.name().toLowerCase(Locale.ROOT))
                .with("sizes", layers.sizes())
                .with("parameters", parameters())
                .with(
                        "learnedFrom",
                        teachers.stream().map(TrainingFingerprint::stored).toList());
    }

    static DifferentiablePolicy restore(Stored stored) {
        PolicyEncoding wiring = PolicyEncoding.restore(stored.child("wiring"));
        Layers.Kind kind = Layers.Kind.valueOf(stored.text("form").toUpperCase(Locale.ROOT));
        int[] sizes = stored.ints("sizes");
        double[] parameters = stored.doubles("parameters");
        boolean table = kind == Layers.Kind.TABLE;
        long count = IntStream.range(1, sizes.length)
                .mapToLong(i -> (sizes[i - 1] + (table ? 0L : 1L)) * sizes[i])
                .sum();
        Stored.require(
                sizes.length >= 2
                        && count + wiring.dimensions() == parameters.length
                        && sizes[0] == (table ? wiring.frame().states().count() : wiring.width())
                        && sizes[sizes.length - 1] == wiring.frame().actions().size(),
                "the parameters do not fit the layers");
        return new DifferentiablePolicy(
                stored.text("name"),
                wiring,
                new Layers(kind, sizes, wiring.dimensions()).holding(parameters),
                stored.children("learnedFrom").stream()
                        .map(TrainingFingerprint::restore)
                        .toList());
    }

    @Override
    public String toString() {
        return name + ": " + Text.count(layers.count(), "parameter");
    }

    @Override
    public Optional<Signature> signature() {
        return wiring.frame().signature();
    }
}
