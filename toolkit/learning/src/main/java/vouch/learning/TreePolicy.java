package vouch.learning;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.Text;
import vouch.core.internal.Internal;
import vouch.core.internal.store.Stored;
import vouch.log.ActionSpace;
import vouch.log.Feature;
import vouch.log.State;
import vouch.log.internal.table.Spaces;
import vouch.policy.ActionDistribution;
import vouch.policy.Policy;
import vouch.policy.Signature;

/**
 * A decision tree over named features, which prints as rules. It refuses a category that its log did not have. Where
 * its action is illegal it takes the untreated one, or failing that the one that was logged most often. Immutable.
 */
public final class TreePolicy implements Policy, Stored.Source {

    static final String KIND = "policy tree";

    /** A leaf or a branch. */
    public sealed interface Node {}

    /**
     * Where a path ends.
     *
     * @param action its label
     * @param share that of the learning rows which end here
     */
    public record Leaf(String action, double share) implements Node {}

    /**
     * A question.
     *
     * @param condition what is asked
     * @param yes what follows if it holds
     * @param no what follows otherwise
     */
    public record Branch(Condition condition, Node yes, Node no) implements Node {}

    /**
     * That a number is at most a threshold, in single precision, or that a category is one of some levels.
     *
     * @param feature the feature's name
     * @param threshold empty for a category
     * @param levels empty for a number
     * @param missing whether a missing value meets it
     */
    public record Condition(String feature, OptionalDouble threshold, List<String> levels, boolean missing) {

        boolean holds(State state) {
            if (threshold.isEmpty()) {
                String label = state.text(feature);
                return label.isEmpty() ? missing : levels.contains(label);
            }
            double value = state.number(feature);
            return Double.isNaN(value) ? missing : (float) value <= (float) threshold.getAsDouble();
        }

        /** The condition in words, or its opposite. A missing value that it does not name takes the opposite. */
        public String told(boolean holding) {
            double limit = threshold.orElse(levels.isEmpty() ? Double.NEGATIVE_INFINITY : 0);
            if (Double.isInfinite(limit)) {
                return feature + (holding == (limit < 0) ? " is missing" : " is known");
            }
            String test = threshold.isPresent()
                    ? (holding ? " <= " : " > ") + Text.exact(limit)
                    : (holding ? " is " : " is not ") + String.join(holding ? " or " : ", nor ", levels);
            return feature + test + (missing && holding ? " or missing" : "");
        }
    }

    /**
     * One path through the tree.
     *
     * @param conditions all that must hold, in words
     * @param leaf where it ends
     */
    public record Rule(List<String> conditions, Leaf leaf) {

        /** The conditions as one phrase. */
        public String where() {
            return conditions.isEmpty() ? "always" : String.join(", and ", conditions);
        }
    }

    private final Node root;
    private final List<Feature> features;
    private final Map<String, Set<String>> levels = new HashMap<>();
    private final ActionSpace actions;
    private final List<String> fallbacks;

    TreePolicy(Node root, List<Feature> known, ActionSpace actions, List<String> fallbacks) {
        Set<String> asked = conditions(root).map(Condition::feature).collect(Collectors.toSet());
        this.root = root;
        this.features =
                known.stream().filter(feature -> asked.contains(feature.name())).toList();
        this.actions = actions;
        this.fallbacks = fallbacks;
        features.forEach(feature -> levels.put(feature.name(), Set.copyOf(feature.levels())));
    }

    private static Stream<Condition> conditions(Node node) {
        return node instanceof Branch branch
                ? Stream.concat(
                        Stream.of(branch.condition),
                        Stream.of(branch.yes, branch.no).flatMap(TreePolicy::conditions))
                : Stream.empty();
    }

    /** An action if it is legal, or else the first legal one of some labels, or else any that is. */
    static int legal(State state, int action, List<String> fallbacks) {
        List<String> names = state.actions().names();
        return state.allows(action)
                ? action
                : IntStream.concat(fallbacks.stream().mapToInt(names::indexOf), IntStream.range(0, names.size()))
                        .filter(other -> other >= 0 && state.allows(other))
                        .findFirst()
                        .orElse(action);
    }

    @Override
    public ActionDistribution at(State state) {
        for (Feature feature : features) {
            if (!feature.isCategorical()) {
                state.number(feature.name());
            } else if (!state.text(feature.name()).isEmpty()
                    && !levels.getOrDefault(feature.name(), Set.of()).contains(state.text(feature.name()))) {
                throw Signature.unseen(state, feature);
            }
        }
        Node node = root;
        while (node instanceof Branch branch) {
            node = branch.condition.holds(state) ? branch.yes : branch.no;
        }
        int action = legal(state, state.actions().indexOf(((Leaf) node).action), fallbacks);
        return ActionDistribution.certain(state.actions().size(), action);
    }

    /** The first question, or the one leaf. */
    public Node root() {
        return root;
    }

    /** One rule for each leaf. Exactly one applies to any state. */
    public List<Rule> rules() {
        return rules(root, List.of()).toList();
    }

    private static Stream<Rule> rules(Node node, List<String> path) {
        if (node instanceof Branch branch) {
            return Stream.of(true, false)
                    .flatMap(holds -> rules(
                            holds ? branch.yes : branch.no,
                            Stream.concat(path.stream(), Stream.of(branch.condition.told(holds)))
                                    .toList()));
        }
        return Stream.of(new Rule(path, (Leaf) node));
    }

    @Override
    public Optional<Signature> signature() {
        return Signature.of(features, actions);
    }

    @Override
    public String name() {
        return "policy tree";
    }

    @Override
    public String toString() {
        return rules().stream()
                .map(rule -> rule.where() + ": " + rule.leaf.action)
                .collect(Collectors.joining("\n"));
    }

    @Override
    @Internal
    public Stored stored() {
        return Stored.of(KIND)
                .with("features", Spaces.stored(features))
                .with("actions", Spaces.stored(actions))
                .with("fallbacks", fallbacks)
                .with("root", stored(root));
    }

    private static Stored stored(Node node) {
        if (node instanceof Branch branch) {
            Condition condition = branch.condition;
            return Stored.of("branch")
                    .with("feature", condition.feature)
                    .with(
                            "threshold",
                            condition.threshold.isPresent() ? (Object) condition.threshold.getAsDouble() : null)
                    .with("levels", condition.levels)
                    .with("missing", condition.missing)
                    .with("yes", stored(branch.yes))
                    .with("no", stored(branch.no));
        }
        return Stored.of("leaf").with("action", ((Leaf) node).action).with("share", ((Leaf) node).share);
    }

    static TreePolicy restore(Stored stored) {
        return new TreePolicy(
                node(stored.child("root")),
                Spaces.features(stored.children("features")),
                Spaces.actions(stored.child("actions")),
                stored.texts("fallbacks"));
    }

    private static Node node(Stored stored) {
        return stored.kind().equals("leaf")
                ? new Leaf(stored.text("action"), stored.number("share"))
                : new Branch(
                        new Condition(
                                stored.text("feature"),
                                stored.has("threshold")
                                        ? OptionalDouble.of(stored.number("threshold"))
                                        : OptionalDouble.empty(),
                                stored.texts("levels"),
                                stored.flag("missing")),
                        node(stored.child("yes")),
                        node(stored.child("no")));
    }
}
