package vouch.log.internal.table;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What a single column can mean. */
public enum Role {
    ACTION(true, "action"),
    REWARD(false, "reward"),
    COST(false, "cost"),
    PROPENSITY(false, "propensity"),
    EPISODE(true, "episode", "episode_id", "eps_id", "mdp_id", "trajectory_id", "slate"),
    STEP(false, "step", "t", "timestep", "sequence_number"),
    TERMINATED(false, "terminated", "done", "terminal"),
    TRUNCATED(false, "truncated"),
    STATE(true, "state"),
    TARGET_PROBABILITY(false, "target_probability"),
    UNIT(
            true,
            "user",
            "user_id",
            "customer",
            "customer_id",
            "patient",
            "patient_id",
            "account",
            "account_id",
            "visitor",
            "visitor_id"),
    WEIGHT(false, "sample_weight"),
    COUNT(false),
    LOGGER(true),
    INTERVAL(false),
    TASK(true),
    TIME(false),
    IMAGINED(false, "imagined"),
    /** The column of the episodes, where those are ranked lists. */
    SLATE(true),
    /** That of their steps. */
    POSITION(false);

    /** Whether the column holds labels, which must keep their spelling. */
    public final boolean textual;

    /** The names by which a column takes this role unasked. */
    @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
    public final List<String> usualNames;

    Role(boolean textual, String... usualNames) {
        this.textual = textual;
        this.usualNames = Stream.of(usualNames)
                .flatMap(name -> name.equals(key()) ? Stream.of(name) : spellings(name))
                .toList();
    }

    /**
     * A name such as user_id also as "User ID", user-id, user.id and userId, since missing its role would go unnoticed.
     */
    private static Stream<String> spellings(String name) {
        return Stream.of("_", " ", "-", ".", "")
                .map(joint -> name.replace("_", joint))
                .distinct();
    }

    /** The name of the role. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Whether it only labels episodes, so that its column may have another role too. */
    public boolean labels() {
        return this == UNIT
                || this == LOGGER
                || this == INTERVAL
                || this == TASK
                || this == TIME
                || this == SLATE
                || this == POSITION;
    }

    /** Whether a column of this name means the role whatever else the table holds. */
    public boolean owns(String column) {
        return this != COST && column.equals(key()) && usualNames.contains(column);
    }
}
