package vouch.log.internal.assemble;

import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.log.ActionSpace;
import vouch.log.internal.cells.Cells;
import vouch.log.internal.read.Dialect;
import vouch.log.internal.table.Role;

/**
 * What the user has said about a table. Columns are referred to by key.
 *
 * @param roles the columns named for single roles
 * @param lists the columns, or prefixes, named for roles that take several
 * @param actions the declared action space, if any
 * @param design the logging policy of an experiment, if it was given
 * @param dialect how the file is written
 */
public record ReadOptions(
        Map<Role, String> roles,
        Map<Many, List<String>> lists,
        @Nullable ActionSpace actions,
        @Nullable Design design,
        Dialect dialect)
        implements Serializable {
    /** The roles that take several columns, or a prefix. */
    public enum Many {
        CONTINUOUS_ACTION,
        OUTCOMES,
        FEATURES,
        CATEGORIES,
        IGNORED,
        CARRIED,
        CANDIDATES,
        TARGET,
        Q,
        ALLOWED,
        LOGGING;

        /** The prefixes of per-action columns that are recognised by name. */
        public static List<Many> prefixes() {
            return List.of(TARGET, Q, ALLOWED, LOGGING);
        }
    }

    public static final ReadOptions NONE = new ReadOptions(Map.of(), Map.of(), null, null, new Dialect());

    public ReadOptions with(Role role, String column) {
        Map<Role, String> changed = new HashMap<>(roles);
        changed.put(role, Cells.key(column));
        if (role == Role.SLATE || role == Role.POSITION) {
            changed.put(role == Role.SLATE ? Role.EPISODE : Role.STEP, Cells.key(column));
        }
        return new ReadOptions(changed, lists, actions, design, dialect);
    }

    public ReadOptions with(Many role, String... columns) {
        Map<Many, List<String>> changed = new HashMap<>(lists);
        changed.put(role, Stream.of(columns).map(Cells::key).distinct().toList());
        return new ReadOptions(roles, changed, actions, design, dialect);
    }

    public List<String> list(Many role) {
        return lists.getOrDefault(role, List.of());
    }

    /** The keys of the columns that hold labels. */
    public Set<String> textual() {
        Set<String> keys = new HashSet<>(list(Many.CATEGORIES));
        for (Role role : Role.values()) {
            if (role.textual && role != Role.UNIT) {
                keys.addAll(possibleKeys(role));
            }
        }
        keys.addAll(identifiers());
        list(Many.CONTINUOUS_ACTION).forEach(keys::remove);
        return keys;
    }

    public ReadOptions with(ActionSpace declared) {
        return new ReadOptions(roles, lists, declared, design, dialect);
    }

    public ReadOptions with(Design known) {
        return new ReadOptions(roles, lists, actions, known, dialect);
    }

    /** Drops any list of features, and says whether every column without a role is one. */
    public ReadOptions withAllFeatures(boolean all) {
        Map<Many, List<String>> changed = new HashMap<>(lists);
        changed.remove(Many.FEATURES);
        return new ReadOptions(roles, changed, actions, design, dialect.with(copy -> copy.allFeatures = all));
    }

    /** The column named for a role. The empty name says that none has it. */
    public @Nullable String named(Role role) {
        String key = roles.get(role);
        return key == null || key.isEmpty() ? null : key;
    }

    /** The usual names of a role that the user has neither filled nor given another use. */
    List<String> guesses(Role role) {
        if (roles.containsKey(role) || dialect.labelled) {
            return List.of();
        }
        // Rows that share a unit are dependent whether or not models see it.
        Stream<Many> uses = role == Role.UNIT
                ? Stream.of(Many.OUTCOMES, Many.CONTINUOUS_ACTION)
                : Stream.of(Many.OUTCOMES, Many.CONTINUOUS_ACTION, Many.FEATURES, Many.CARRIED);
        List<String> taken = uses.map(this::list).flatMap(List::stream).toList();
        return role.usualNames.stream()
                .filter(key -> roles.entrySet().stream()
                        .noneMatch(other -> other.getValue().equals(key)
                                && !(role == Role.UNIT && other.getKey().labels())))
                .filter(key -> role.owns(key) || !taken.contains(key))
                .toList();
    }

    /** The keys that the column of a role may have. */
    public List<String> possibleKeys(Role role) {
        String key = named(role);
        return key == null ? guesses(role) : List.of(key);
    }

    /** The keys of the columns that may tell episodes or units apart, and that no model sees. */
    public Set<String> identifiers() {
        return Stream.of(Role.EPISODE, Role.UNIT)
                .map(this::possibleKeys)
                .flatMap(List::stream)
                .filter(key -> !list(Many.FEATURES).contains(key))
                .filter(key -> Stream.of(Role.LOGGER, Role.STATE, Role.ACTION)
                        .map(this::named)
                        .noneMatch(key::equals))
                .collect(Collectors.toSet());
    }

    public ReadOptions with(Consumer<Dialect> change) {
        return new ReadOptions(roles, lists, actions, design, dialect.with(change));
    }

    /** The rows in a part of a streamed log that has this many columns. */
    public int rowsAtOnce(int columns) {
        return Math.max(1, dialect.cellsAtOnce / Math.max(1, columns));
    }

    /**
     * The keys by which a header is recognised: those of the action's column or, before any action, of the features.
     */
    public List<String> anchors() {
        if (dialect.verbatim) {
            return list(Many.FEATURES);
        }
        String named = roles.get(Role.ACTION);
        List<String> continuous = list(Many.CONTINUOUS_ACTION);
        return !continuous.isEmpty()
                ? continuous.subList(0, 1)
                : named != null ? List.of(named) : List.of("action", "action_0");
    }

    /**
     * Whether a mark such as NA in this column means an empty cell, as it does for the action, episode and unit.
     */
    public boolean emptiesMarks(String key) {
        return possibleKeys(Role.EPISODE).contains(key)
                || possibleKeys(Role.UNIT).contains(key)
                || (key.equals(roles.getOrDefault(Role.ACTION, "action"))
                        && (actions == null || actions.names().stream().noneMatch(Cells::isMissingMark)));
    }
}
