package vouch.gymnasium;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import vouch.core.Seeds;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Check;
import vouch.core.internal.Progress;
import vouch.core.internal.Variables;
import vouch.core.internal.math.Hash;
import vouch.log.Grouping;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.log.State;
import vouch.method.Learner;
import vouch.method.Lesson;
import vouch.policy.Policies;
import vouch.policy.Policy;

/**
 * One of D4RL's three locomotion tasks, with graded policies and logs in D4RL's style. The logs are regenerated on
 * today's MuJoCo from the checkpoints of Fu and others (2021), "Benchmarks for Deep Off-Policy Evaluation",
 * arXiv:2103.16596. They are not D4RL's files, and scores on them are not comparable with published ones.
 */
public final class Locomotion {
    /** Raised whenever the same arguments would give another log, so that no stale one is taken from the cache. */
    private static final int RECIPE = 1;

    private static final List<String> KINDS = List.of("random", "medium", "medium-replay", "medium-expert", "expert");
    private static final int USUAL_STEPS = 1_000_000;

    private final String name;
    private final String id;
    private final int checkpoints;
    private final int medium;
    private final int expert;

    private Locomotion(String name, String id, int checkpoints, int medium, int expert) {
        this.name = name;
        this.id = id;
        this.checkpoints = checkpoints;
        this.medium = medium;
        this.expert = expert;
    }

    /** Hopper-v5, with 11 checkpoints. The medium one is 5 and the expert 8. */
    public static Locomotion hopper() {
        return new Locomotion("hopper", "Hopper-v5", 11, 5, 8);
    }

    /** HalfCheetah-v5, with 11 checkpoints. The medium one is 1 and the expert 10. */
    public static Locomotion halfCheetah() {
        return new Locomotion("halfcheetah", "HalfCheetah-v5", 11, 1, 10);
    }

    /** Walker2d-v5, with 10 checkpoints. The medium one is 3 and the expert 9. */
    public static Locomotion walker2d() {
        return new Locomotion("walker", "Walker2d-v5", 10, 3, 9);
    }

    /** The simulator. */
    public Gymnasium environment() {
        return Gymnasium.gymnasium(id);
    }

    /** Whether the body has fallen in a state, which ends an episode. A model's rollouts need this rule. */
    public boolean hasFallen(State state) {
        double height = state.number("observation_0");
        double tilt = Math.abs(state.number("observation_1"));
        return switch (name) {
            case "hopper" -> !(height > 0.7 && tilt < 0.2);
            case "walker" -> !(height > 0.8 && height < 2 && tilt < 1);
            default -> false;
        };
    }

    /** How many checkpoints there are. */
    public int checkpoints() {
        return checkpoints;
    }

    /** A checkpoint, numbered from 0 in the order of training. A later one is not always better. */
    public Policy checkpoint(int number) {
        Check.that(number >= 0 && number < checkpoints, number, "The checkpoint", "from 0 to " + (checkpoints - 1));
        return DopePolicy.load(name + "-" + number);
    }

    /** A log of a million steps, from seed 1. */
    public Log log(String kind) {
        return log(kind, USUAL_STEPS, 1);
    }

    /**
     * A log of whole episodes with at least this many steps, made once and then kept in the cache. It has exact
     * propensities, and labels each episode with its logging policy.
     *
     * @param kind "random", "medium", "expert", "medium-expert" with half of the steps from each, or "medium-replay"
     *     with equal shares from the checkpoints up to the medium one and from an even mixture of each neighbouring
     *     pair
     */
    public Log log(String kind, int steps, long seed) {
        return log(kind, steps, seed, Variables.current());
    }

    Log log(String kind, int steps, long seed, Variables variables) {
        if (!KINDS.contains(kind)) {
            throw new VouchException("There is no log " + Text.quote(kind) + ". Use one of: " + Text.list(KINDS) + ".");
        }
        Check.atLeast(1, steps, "The number of steps");
        return cached(kind + "-" + steps + "-" + seed, variables, () -> generate(kind, steps, seed));
    }

    /**
     * Every episode that a learner runs while it learns this task from scratch, in their order and with exact
     * propensities. D4RL's "medium-replay" logs are such replay buffers of SAC. It is made once and then kept in the
     * cache, under the learner's name and settings. Rounding differs between processors and grows in training, so
     * another machine records another run of the same learner.
     *
     * @param learner one with a replay buffer, such as {@code sac().updates(100_000)}
     */
    public Log replay(Learner learner, long seed) {
        return replay(learner, seed, Variables.current());
    }

    Log replay(Learner learner, long seed, Variables variables) {
        long settings = Hash.mix(0, learner.name() + new TreeMap<>(learner.settings()));
        return cached("replay-" + Long.toHexString(settings) + "-" + seed, variables, () -> {
            List<Log> episodes = new ArrayList<>();
            Gymnasium world = environment().labelled(name + "-replay (regenerated)");
            learner.learn(Lesson.of(new RecordedEnvironment(world, episodes)).seed(seed));
            return Log.concat(episodes);
        });
    }

    private Log cached(String key, Variables variables, Supplier<Log> generation) {
        long version = Hash.mix(
                RECIPE, Python.requirements() + variables.get("VOUCH_PYTHON").orElse(""));
        Path folder = variables.cache().resolve("regenerated");
        Path file = folder.resolve(name + "-" + key + "-" + Long.toHexString(version) + ".vouch");
        return cached(file).orElseGet(() -> {
            try {
                Files.createDirectories(folder);
                // A damaged file has been read, and saving does not replace those.
                Files.deleteIfExists(file);
            } catch (IOException e) {
                throw new VouchException(
                        "The cache " + folder + " cannot be written (" + e + "). Set VOUCH_CACHE to a folder that can.",
                        e);
            }
            Log log = generation.get();
            log.save(file);
            return log;
        });
    }

    /** A file that is missing or damaged is made again. */
    private static Optional<Log> cached(Path file) {
        try {
            return Optional.of(LogReader.of(file).load());
        } catch (VouchException e) {
            return Optional.empty();
        }
    }

    private List<Policy> loggers(String kind) {
        return switch (kind) {
            case "random" -> List.of(Policies.uniform());
            case "medium" -> List.of(checkpoint(medium));
            case "expert" -> List.of(checkpoint(expert));
            case "medium-expert" -> List.of(checkpoint(medium), checkpoint(expert));
            default ->
                IntStream.rangeClosed(0, 2 * medium)
                        .mapToObj(i -> i % 2 == 0
                                ? checkpoint(i / 2)
                                : Policies.mixture(checkpoint(i / 2), checkpoint(i / 2 + 1), 0.5))
                        .toList();
        };
    }

    private Log generate(String kind, int steps, long seed) {
        List<Policy> loggers = loggers(kind);
        Gymnasium world = environment().labelled(name + "-" + kind + " (regenerated)");
        int share = (steps + loggers.size() - 1) / loggers.size();
        List<Log> parts = new ArrayList<>();
        try (Progress progress = new Progress("Generating " + world.name(), share * loggers.size())) {
            for (int i = 0; i < loggers.size(); i++) {
                Policy logger = loggers.get(i);
                double length = world.timeLimit();
                for (int done = 0; done < share; ) {
                    progress.reached(i * share + done);
                    int missing = share - done;
                    int episodes = (int) Math.min(64, Math.ceil(missing / length));
                    Log part = world.rollouts(logger, episodes, Seeds.derive(seed, "part", parts.size()));
                    length = (double) part.steps() / episodes;
                    part = part.select(IntStream.range(0, episodes)
                            .filter(startsBefore(part, missing))
                            .toArray());
                    parts.add(part.labelled(Grouping.LOGGER, logger.name()));
                    done += part.steps();
                }
            }
        }
        return Log.concat(parts);
    }

    private static IntPredicate startsBefore(Log log, int row) {
        return episode -> log.start(episode) < row;
    }

    @Override
    public String toString() {
        return id + " with " + checkpoints + " checkpoints. Regenerated logs: " + Text.list(KINDS);
    }
}
