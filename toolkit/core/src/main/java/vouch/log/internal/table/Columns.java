package vouch.log.internal.table;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import vouch.core.internal.math.Hash;
import vouch.log.ActionSpace;
import vouch.log.Column;
import vouch.log.Feature;
import vouch.log.StateSpace;
import vouch.log.internal.cells.Cells;

/** The columns of a log, with those that the schema singles out resolved once. */
public final class Columns {
    private static final Pattern INDEX = Pattern.compile("0|[1-9]\\d{0,8}");

    public final Schema schema;
    public final Map<String, Column> byKey;
    public final Column reward;
    public final @Nullable Column propensity;
    public final List<Column> action;
    public final Column firstAction;
    public final @Nullable Column imagined;
    public final @Nullable Column weight;

    /** What turns a cell of the reward's column into a reward: -1 for a cost, and otherwise 1. */
    public final double sign;

    public final boolean slates;

    private final Column[] features;
    private final int width;
    private final @Nullable Column state;
    private final boolean numberedStates;
    private final StateSpace states;
    private final List<Column> masks;

    public Columns(Schema schema, Map<String, Column> byKey) {
        this.schema = schema;
        this.byKey = byKey;
        this.reward = role(Role.REWARD);
        this.propensity = has(Role.PROPENSITY) ? role(Role.PROPENSITY) : null;
        this.action = schema.actionColumns().stream().map(this::get).toList();
        this.firstAction = action.get(0);
        this.imagined = has(Role.IMAGINED) ? role(Role.IMAGINED) : null;
        this.weight = has(Role.WEIGHT) ? role(Role.WEIGHT) : null;
        this.sign = schema.isCost() ? -1 : 1;
        this.slates = has(Role.SLATE);
        this.features = schema.features().stream().map(this::get).toArray(Column[]::new);
        this.state = has(Role.STATE) ? role(Role.STATE) : null;
        List<String> labels = state == null ? List.of() : state.levels();
        this.numberedStates = labels.stream().allMatch(INDEX.asMatchPredicate());
        int count = numberedStates
                ? labels.stream().mapToInt(Integer::parseInt).max().orElse(-1) + 1
                : labels.size();
        this.states = new StateSpace(
                count,
                Stream.of(features).map(c -> new Feature(c.name(), c.levels())).toList());
        this.width = states.width();
        List<String> maskKeys = anyPerAction("allowed") ? perActionKeys("allowed", schema.actions()) : List.of();
        this.masks = byKey.keySet().containsAll(maskKeys)
                ? maskKeys.stream().map(this::get).toList()
                : List.of();
    }

    /** The keys of the columns {@code prefix_<action>}, in the order of the actions. */
    public static List<String> perActionKeys(String prefix, ActionSpace actions) {
        return actions.names().stream()
                .map(name -> Cells.key(prefix + "_" + name))
                .toList();
    }

    /** Whether any column is named {@code prefix_<action>}. Most logs have far fewer columns than some have actions. */
    public boolean anyPerAction(String prefix) {
        String start = Cells.key(prefix + "_");
        return byKey.keySet().stream().anyMatch(key -> key.startsWith(start))
                && perActionKeys(prefix, schema.actions()).stream().anyMatch(byKey::containsKey);
    }

    public Column get(String key) {
        return Objects.requireNonNull(byKey.get(key), key);
    }

    public boolean has(Role role) {
        return schema.roles().containsKey(role);
    }

    public Column role(Role role) {
        return get(Objects.requireNonNull(schema.roles().get(role), role.key()));
    }

    public StateSpace states() {
        return states;
    }

    public Column feature(int position) {
        return features[position];
    }

    /** The {@linkplain vouch.log.State#vector() vector} of a row's state. */
    public double[] vector(int row) {
        double[] vector = new double[width];
        int at = 0;
        for (Column feature : features) {
            int levels = feature.isNumeric() ? 0 : feature.levels().size();
            if (levels == 0) {
                vector[at] = feature.raw(row);
            } else if (feature.code(row) >= 0) {
                vector[at + feature.code(row)] = 1;
            }
            at += Math.max(1, levels);
        }
        return vector;
    }

    public int stateIndex(int row) {
        if (state == null) {
            return 0;
        }
        return numberedStates ? (int) state.number(row) : state.code(row);
    }

    public boolean allows(int row, int action) {
        return masks.isEmpty() || masks.get(action).number(row) != 0;
    }

    public boolean allowsAll() {
        return masks.isEmpty();
    }

    /** These columns and one more, or one replaced, in the given role. */
    public Columns with(Role role, String key, Column column) {
        Map<String, Column> more = new LinkedHashMap<>(byKey);
        more.put(key, column);
        return new Columns(schema.with(role, key), more);
    }

    /** These columns without a role, and without its column unless that has another use. */
    public Columns without(Role role) {
        Map<String, Column> fewer = new LinkedHashMap<>(byKey);
        Schema rest = schema.without(role);
        String key = schema.roles().get(role);
        if (!rest.roles().containsValue(key) && !rest.features().contains(key)) {
            fewer.remove(key);
        }
        return new Columns(rest, fewer);
    }

    /** The label of each discrete state, by its index. */
    public List<String> stateLabels() {
        return state == null || numberedStates
                ? ActionSpace.discrete(states.count()).names()
                : state.levels();
    }

    public Columns gather(int[] rows) {
        Map<String, Column> picked = new LinkedHashMap<>();
        byKey.forEach((key, column) -> picked.put(key, column.gather(rows)));
        return new Columns(schema, picked);
    }

    public long digest() {
        long digest = Hash.mix(0, new TreeMap<>(schema.roles()) + " " + schema.features());
        for (String key : new TreeSet<>(byKey.keySet())) {
            digest = get(key).digest(Hash.mix(digest, key));
        }
        return digest;
    }
}
