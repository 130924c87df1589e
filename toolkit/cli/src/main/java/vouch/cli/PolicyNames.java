package vouch.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import vouch.api.Vouch;
import vouch.core.InvalidLogException;
import vouch.core.Text;
import vouch.log.Log;
import vouch.policy.Policies;
import vouch.policy.Policy;
import vouch.policy.RankingPolicies;

/** The words that stand for policies on the command line. */
final class PolicyNames {
    static final String FORMS =
            "uniform, logging, always:LABEL, column:NAME, plackett-luce:PREFIX, top:PREFIX, a .vouch or "
                    + ".onnx file, or the PREFIX of columns PREFIX_<action>";

    private static final String ALWAYS = "always:";
    private static final String COLUMN = "column:";
    private static final String PLACKETT_LUCE = "plackett-luce:";
    private static final String TOP = "top:";

    private PolicyNames() {}

    private static Optional<String> after(String form, String word) {
        return Optional.of(word.strip())
                .filter(text -> text.regionMatches(true, 0, form, 0, form.length()))
                .map(text -> text.substring(form.length()).strip());
    }

    /** Those of the words that may be prefixes of columns. */
    static List<String> prefixes(List<String> words) {
        return words.stream()
                .map(word ->
                        after(PLACKETT_LUCE, word).or(() -> after(TOP, word)).orElse(word))
                .filter(word -> after(ALWAYS, word).isEmpty()
                        && after(COLUMN, word).isEmpty()
                        && MethodOptions.number(word).isEmpty()
                        && saved(word).isEmpty())
                .toList();
    }

    /** The columns of chosen actions that the words name. */
    static List<String> columns(List<String> words) {
        return words.stream().flatMap(word -> after(COLUMN, word).stream()).toList();
    }

    /** The policy that a word stands for. A log's own columns come before the two fixed names. */
    static Policy policy(String word, Log log) {
        return after(ALWAYS, word)
                .map(label -> always(label, log))
                .or(() -> after(COLUMN, word)
                        .map(name -> Policies.fromActionColumn(log.column(name).name())))
                .or(() -> standalone(word))
                .orElseGet(() -> prefixed(word.strip(), log));
    }

    /** The same as a baseline. The logging policy's own returns say more than weights on its logging_ columns do. */
    static Policy baseline(String word, Log log) {
        return word.strip().equalsIgnoreCase("logging") ? Policies.loggingPolicy() : policy(word, log);
    }

    /** The policy that a word stands for, on rows that have no actions yet. */
    static Policy withoutLog(String word) {
        return constant(word)
                .map(Policies::always)
                .or(() -> after(COLUMN, word).map(Policies::fromActionColumn))
                .or(() -> standalone(word))
                .orElseGet(() -> word.strip().equalsIgnoreCase("uniform")
                        ? Policies.uniform()
                        : Policies.fromColumns(word.strip()));
    }

    /** A policy from a file, or one that ranks by columns of scores. */
    private static Optional<Policy> standalone(String word) {
        return after(PLACKETT_LUCE, word)
                .map(RankingPolicies::plackettLuce)
                .or(() -> after(TOP, word).map(RankingPolicies::topK))
                .or(() -> saved(word).map(Vouch::loadPolicy));
    }

    /** The label of a word that names one action throughout. */
    static Optional<String> constant(String word) {
        return after(ALWAYS, word);
    }

    /** The file that a word names, by its ending or by being there under a name that is no plain word. */
    private static Optional<Path> saved(String word) {
        File file = new File(word);
        return word.matches("(?is).*\\.(vouch|onnx)") || (word.matches("(?s).*[./\\\\].*") && file.isFile())
                ? Optional.of(file.toPath())
                : Optional.empty();
    }

    private static Policy always(String label, Log log) {
        if (!log.actions().isDiscrete() && MethodOptions.number(label).isPresent()) {
            return Policies.always(label);
        }
        String action = log.actionSpelled(label).orElse(label);
        log.actions().indexOf(action);
        return Policies.always(action);
    }

    private static Policy prefixed(String word, Log log) {
        if (log.hasActionColumns(word)) {
            return Policies.fromColumns(word);
        }
        if (word.equalsIgnoreCase("uniform") || word.equalsIgnoreCase("logging")) {
            return word.equalsIgnoreCase("uniform") ? Policies.uniform() : Policies.loggingPolicy();
        }
        if (log.hasColumn(word + "_probability")) {
            return Policies.fromProbabilityColumn(word + "_probability").named(word);
        }
        throw new InvalidLogException(
                log.source(),
                -1,
                word + "_" + (log.actions().isDiscrete() ? log.actions().names().get(0) : "probability"),
                "there is no such column, so " + Text.quote(word) + " names no policy. Write " + FORMS + "."
                        + (log.actionSpelled(word).isPresent()
                                ? " For this action throughout, write " + ALWAYS + word + "."
                                : log.hasColumn(word)
                                        ? " For the actions in this column, write " + COLUMN + word + "."
                                        : ""));
    }
}
