package vouch.log.internal.assemble;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.log.Column;
import vouch.log.internal.table.Role;

/** Gives columns their roles: first as the user named them, then by their usual names. */
public final class RoleFinder {
    private final RawTable table;
    private final ReadOptions options;
    private final List<String> notes;
    private final Map<Role, String> roles = new EnumMap<>(Role.class);

    private RoleFinder(RawTable table, ReadOptions options, List<String> notes) {
        this.table = table;
        this.options = options;
        this.notes = notes;
    }

    /** The key of each role's column. A cost is the reward's column too. */
    static Map<Role, String> find(RawTable table, ReadOptions options, boolean discrete, List<String> notes) {
        RoleFinder finder = new RoleFinder(table, options, notes);
        for (Role role : Role.values()) {
            if (role == Role.REWARD) {
                finder.findOutcome();
            } else if (role != Role.COST && (role != Role.ACTION || discrete)) {
                finder.find(role);
            }
        }
        finder.findSlates();
        return finder.roles;
    }

    /** Episodes that a column called slate tells apart are ranked lists, and a column called position orders them. */
    private void findSlates() {
        String slate = Role.SLATE.key();
        String position = Role.POSITION.key();
        if (slate.equals(roles.get(Role.EPISODE)) && !options.roles().containsKey(Role.EPISODE)) {
            roles.put(Role.SLATE, slate);
        }
        if (roles.containsKey(Role.SLATE)
                && !options.roles().containsKey(Role.STEP)
                && table.columns().containsKey(position)) {
            roles.put(Role.STEP, position);
            roles.put(Role.POSITION, position);
        }
    }

    private void findOutcome() {
        String reward = options.named(Role.REWARD);
        String cost = options.named(Role.COST);
        if (reward != null && cost != null) {
            throw error(
                    cost,
                    "it is named as the cost, and " + Text.quote(reward)
                            + " as the reward. Name the one that is to be judged, and list the "
                            + "other in outcomes(...).");
        }
        if (cost == null) {
            find(Role.REWARD);
            if (!roles.containsKey(Role.REWARD)
                    && !options.list(ReadOptions.Many.OUTCOMES).isEmpty()) {
                assignNamed(Role.REWARD, options.list(ReadOptions.Many.OUTCOMES).get(0));
            }
        }
        if (!roles.containsKey(Role.REWARD)) {
            find(Role.COST);
            roles.put(Role.REWARD, Optional.ofNullable(roles.get(Role.COST)).orElseThrow(() -> lacking(Role.REWARD)));
        } else if (Role.COST.key().equals(roles.get(Role.REWARD)) && reward == null) {
            roles.put(Role.COST, Role.COST.key());
        }
    }

    private void find(Role role) {
        String named = options.named(role);
        if (named != null) {
            assignNamed(role, named);
            return;
        }
        List<String> found = options.guesses(role).stream()
                .filter(table.columns()::containsKey)
                .filter(key -> role != Role.STEP || role.owns(key) || roles.containsKey(Role.EPISODE))
                .toList();
        if (found.isEmpty()) {
            if (role == Role.ACTION) {
                throw lacking(role);
            }
            return;
        }
        String key = found.get(0);
        if (found.size() > 1 && !role.owns(key)) {
            throw error(
                    key,
                    "both this and " + Text.quote(found.get(1)) + " could be the " + role.key() + ". Name one with "
                            + option(role) + "."
                            + (role == Role.UNIT ? " If one lies within the other, name the larger." : ""));
        }
        assign(role, key);
        if (!role.owns(key) && !key.equals(Role.SLATE.key())) {
            notes.add("Column " + Text.quote(table.require(key, "").name()) + " is taken to be " + meaning(role) + ". "
                    + otherwise(role));
        }
    }

    private static String meaning(Role role) {
        return switch (role) {
            case UNIT -> "the unit, so rows that share it do not count as independent";
            case WEIGHT -> "the sampling weight";
            case COST -> "a cost, so less is better";
            case TERMINATED -> "the mark of an episode's end";
            default -> "the " + role.key();
        };
    }

    /** How to undo a guess. */
    public static String otherwise(Role role) {
        return role == Role.COST
                ? "To judge another column, use reward(...), or --column reward=NAME."
                : "If it is not, say " + role.key() + "(\"\"), or --column " + role.key() + "=.";
    }

    private static String option(Role role) {
        return role.key() + "(...), or --column " + role.key() + "=NAME";
    }

    private InvalidLogException lacking(Role role) {
        return table.missing(
                role.key(),
                "Say which column holds the " + role.key() + " with " + option(role) + "."
                        + (role == Role.REWARD ? " If less is better, name it as the cost." : ""));
    }

    private void assignNamed(Role role, String key) {
        table.require(key, "It was named as the " + role.key() + ": check the spelling.");
        assign(role, key);
    }

    private void assign(Role role, String key) {
        roles.forEach((other, taken) -> {
            // A candidate may be the logging policy itself, and an episode may be a task of its own.
            if (taken.equals(key) && !role.labels() && !(other == Role.PROPENSITY && role == Role.TARGET_PROBABILITY)) {
                throw error(
                        key,
                        "it is named as both the " + other.key() + " and the " + role.key()
                                + ". Give each its own column.");
            }
        });
        roles.put(role, key);
    }

    /** Refuses a column called weight or count that has no use, since leaving it out could falsify every mean. */
    static void requireDecided(RawTable table, Set<String> used, List<String> features) {
        for (Role role : List.of(Role.WEIGHT, Role.COUNT)) {
            Column column = table.columns().get(role.key());
            if (column != null && !used.contains(role.key()) && !features.contains(role.key())) {
                throw new InvalidLogException(
                        table.source(),
                        -1,
                        column.name(),
                        "its meaning is open. If the row was kept with a probability of one over it, use "
                                + "weight(...), or --column weight="
                                + role.key()
                                + ". If the row stands for that many decisions, use count(...), or --column count="
                                + role.key()
                                + ". Otherwise name it in features(...) or ignore(...), or --features or --ignore.");
            }
        }
    }

    private InvalidLogException error(String key, String problem) {
        return new InvalidLogException(table.source(), -1, key, problem);
    }
}
