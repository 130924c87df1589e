package vouch.method;

import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import vouch.core.internal.Check;
import vouch.core.internal.math.Hash;
import vouch.log.Log;
import vouch.policy.Policy;
import vouch.simulation.Environment;

/** What a learner is to learn from: a log or an environment, with the settings of the run. Immutable. */
public final class Lesson {
    private static final double USUAL_DISCOUNT = 0.99;

    private @Nullable Log log;
    private @Nullable Environment environment;
    private double discount;
    private long seed = 1;
    private @Nullable Path checkpoint;
    private @Nullable ToDoubleFunction<Policy> score;

    private Lesson(double discount) {
        this.discount = discount;
    }

    private static Lesson withDiscount(double own) {
        return new Lesson(own < 1 ? own : USUAL_DISCOUNT);
    }

    /** Learning from a log alone, whose features must be known. Copies stand in for its sampling weights. */
    public static Lesson of(Log log) {
        Log learned = log.requireFeatures("Learning").unweighted();
        return withDiscount(log.discount()).with(copy -> copy.log = learned);
    }

    /** Learning by acting in an environment. */
    public static Lesson of(Environment environment) {
        return withDiscount(environment.discount()).with(copy -> copy.environment = environment);
    }

    private Lesson with(Consumer<Lesson> change) {
        Lesson copy = new Lesson(discount);
        copy.log = log;
        copy.environment = environment;
        copy.seed = seed;
        copy.checkpoint = checkpoint;
        copy.score = score;
        change.accept(copy);
        return copy;
    }

    /** The same settings for another log. */
    public Lesson on(Log other) {
        Lesson fresh = of(other);
        return with(copy -> {
            copy.log = fresh.log;
            copy.environment = null;
        });
    }

    /** The log, if the lesson is offline. */
    public Optional<Log> log() {
        return Optional.ofNullable(log);
    }

    /** The environment, if the lesson is online. */
    public Optional<Environment> environment() {
        return Optional.ofNullable(environment);
    }

    /** The name of the log or the environment. */
    public String source() {
        return log != null ? log.source() : environment().orElseThrow().name();
    }

    /** A digest of the log, or of the environment's description. */
    public String fingerprint() {
        if (log != null) {
            return log.fingerprint();
        }
        Environment world = environment().orElseThrow();
        return HexFormat.of().toHexDigits(Hash.mix(world.timeLimit(), world.name() + world.states() + world.actions()));
    }

    /** The discount: the one that was set, or else the source's if that is below 1, or else 0.99. */
    public double discount() {
        return discount;
    }

    /** Sets the discount. */
    public Lesson discount(double gamma) {
        return with(copy -> copy.discount = Check.fraction(gamma, "The discount gamma"));
    }

    /** The seed of every random choice. */
    public long seed() {
        return seed;
    }

    /** Sets the seed. */
    public Lesson seed(long value) {
        return with(copy -> copy.seed = value);
    }

    /** The file in which training keeps its progress, and from which it resumes. */
    public Optional<Path> checkpoint() {
        return Optional.ofNullable(checkpoint);
    }

    /** Sets that file. */
    public Lesson checkpoint(Path file) {
        return with(copy -> copy.checkpoint = file);
    }

    /** A score of the policy, to be drawn as a curve. It has no effect on training. */
    public Optional<ToDoubleFunction<Policy>> score() {
        return Optional.ofNullable(score);
    }

    /** Sets that score. */
    public Lesson score(ToDoubleFunction<Policy> measure) {
        return with(copy -> copy.score = measure);
    }
}
