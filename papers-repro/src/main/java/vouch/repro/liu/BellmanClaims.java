package vouch.repro.liu;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.bounds.Sample;
import vouch.environments.Environments;
import vouch.repro.Claim;
import vouch.repro.Finding;
import vouch.repro.Lead;
import vouch.repro.Scoreboard;
import vouch.repro.Study;
import vouch.repro.Trials;
import vouch.selection.Selector;
import vouch.selection.Selectors;
import vouch.simulation.Environment;

/** Selection by Bellman error and by FQE, as the log grows. */
final class BellmanClaims {
    private static final String SMALLER =
            "Eighteen CQL candidates with 10,000 updates, eight runs and at most 100 episodes, where the "
                    + "thesis has 90, ten and about 1,000. The scorers' widths are 8, 32 and 128, with 500 updates, "
                    + "and FQE's is 32, with 2,500. The expert is the best stage of four short runs of DQN. A "
                    + "sticky action repeats within its own step.";
    private static final Claim TARGET = Claim.onSubstitute(
                    1,
                    "Figure 4.4",
                    "IBES needs less data than its variants that regress the targets",
                    "Lower regret with little data, and the same with much",
                    "Up to 10 episodes, it has a lower regret than both in each of the four tasks.",
                    SMALLER)
            .revised("The criterion passed ties, and asked the three to meet by 100 episodes.");
    private static final Claim TOURNAMENT = Claim.onSubstitute(
                    2,
                    "Figure 4.4",
                    "BVFT chooses as the TD error does",
                    "They overlap, except on the sticky acrobot",
                    "Averaged over the sizes and the three other tasks, their regrets are within 0.05.",
                    SMALLER)
            .revised(Claim.HAD_NO_ERROR);
    private static final Claim WIDTHS = Claim.onSubstitute(
                    3,
                    "Figure 4.5",
                    "Choosing the width is as good as either fixed one",
                    "No higher regret, while the narrow network stalls in sticky tasks",
                    "Averaged over the sizes, its regret is less than 0.05 above each one's in every task.",
                    SMALLER)
            .revised(Claim.HAD_NO_ERROR);
    private static final Claim COVERAGE = Claim.onSubstitute(
                    4,
                    "Figure 4.6",
                    "FQE is good with much data, and IBES needs the expert's episodes",
                    "A small regret for FQE; IBES often ahead with little data",
                    "FQE ends below 0.15 in all eight settings. Averaged over the tasks, IBES ends lower "
                            + "with the expert than without.",
                    SMALLER)
            .revised("FQE dropped an estimate 5% above the greatest value, where the thesis allows 100.");
    private static final Claim COMBINED = Claim.onSubstitute(
                    5,
                    "Figure 4.6",
                    "FQE, then IBES, is good throughout",
                    "Better than either alone",
                    "Averaged over the sizes and the eight settings, it has a lower regret than either alone.",
                    SMALLER + " The shortlist has 4.")
            .revised("The criterion set it against the better of the two in every setting, which is more "
                    + "than the thesis says.");

    private static final Claim ATARI = Claim.onSubstitute(
                    6,
                    "Figures 4.1 and 4.7",
                    "On Atari neither FQE nor IBES can be relied on",
                    "Neither is always better than chance, and IBES favours barely trained candidates",
                    "None",
                    "Not run.")
            .revised("It was judged on the cart pole, which says nothing of Atari.");

    private static final List<String> WITH_EXPERT =
            List.of("IBES", "IBES-TQ", "SBV", "narrow", "wide", "TDE", "BVFT", "FQE");
    private static final List<String> WITHOUT = List.of("IBES", "FQE");
    private static final String BOTH = "FQE+IBES";
    private static final String STICKY = "sticky-";

    /** A task with a kind of log. */
    private record Setting(String task, boolean withExpert) {
        @Override
        public String toString() {
            return task + (withExpert ? "" : " without the expert");
        }
    }

    private final Study study;
    private final List<Integer> sizes;
    private final List<Setting> tasks = new ArrayList<>();
    private final Map<String, List<Scoreboard>> boards = new HashMap<>();

    private BellmanClaims(Study study) {
        this.study = study;
        this.sizes = study.isPaperScale()
                ? List.of(3, 10, 30, 100, 300, 1_000)
                : List.of(3, 10, 100).subList(0, study.size("selection.sizes", 1, 3, 3));
    }

    static void run(Study study) {
        BellmanClaims claims = new BellmanClaims(study);
        List<Environment> plain = List.of(
                Environments.cartPole(study.size("cartPole.horizon", 8, 200, 200)),
                Environments.acrobot(study.size("acrobot.horizon", 8, 500, 500)));
        for (Environment world : Stream.concat(
                        plain.stream(), plain.stream().map(each -> Environments.sticky(each, 0.25)))
                .toList()) {
            claims.measure(world.name(), () -> Arena.control(study, world));
            claims.tasks.add(new Setting(world.name(), true));
        }
        claims.measure("slippery-maze", () -> Arena.maze(study));
        claims.targets();
        claims.tournament();
        claims.widths();
        claims.againstFqe();
        study.cite(
                ATARI,
                "It needs the DQN replay logs of two games, and a million updates of a convolutional "
                        + "network for each candidate run.");
    }

    private static String key(String method, boolean withExpert, int size) {
        return method + " " + withExpert + " " + size;
    }

    private void measure(String task, Supplier<Arena> maker) {
        List<String> names = new ArrayList<>(List.of(Scoreboard.TRUTH));
        forEachLog((withExpert, size) ->
                (withExpert ? WITH_EXPERT : WITHOUT).forEach(method -> names.add(key(method, withExpert, size))));
        int runs = study.size("selection.runs", 1, 8, 10);
        Trials trials = study.trials(task, runs, maker, (arena, seed) -> {
            DoubleStream.Builder row = DoubleStream.builder();
            arena.values().forEach(row::add);
            forEachLog((withExpert, size) -> {
                Judges judges = new Judges(study, arena.log(size, withExpert, seed));
                (withExpert ? WITH_EXPERT : WITHOUT)
                        .forEach(method -> DoubleStream.of(judges.scores(method, arena.candidates(), seed))
                                .forEach(row));
            });
            return row.build().toArray();
        });
        boards.put(
                task,
                IntStream.range(0, runs)
                        .mapToObj(i -> new Scoreboard(names, trials.row(i)))
                        .toList());
        DoubleStream.of(boards(task).get(0).get(Scoreboard.TRUTH))
                .forEach(value -> study.plot("candidates", "task,return", task, value));
        forEachLog((withExpert, size) -> Stream.concat(
                        (withExpert ? WITH_EXPERT : WITHOUT).stream(), Stream.of(BOTH, "random"))
                .forEach(method -> {
                    Sample regrets = regrets(new Setting(task, withExpert), method, List.of(size));
                    study.plot(
                            "selection",
                            "task,log,method,episodes,regret,standard error",
                            task,
                            withExpert ? "with the expert" : "candidates alone",
                            method,
                            size,
                            regrets.mean(),
                            runs > 1 ? regrets.standardError() : 0.0);
                }));
    }

    private void forEachLog(BiConsumer<Boolean, Integer> work) {
        Stream.of(true, false).forEach(withExpert -> sizes.forEach(size -> work.accept(withExpert, size)));
    }

    private List<Scoreboard> boards(String task) {
        return Objects.requireNonNull(boards.get(task));
    }

    /** Each run's normalised regret, averaged over some sizes. */
    private Sample regrets(Setting setting, String method, List<Integer> over) {
        return Sample.of(boards(setting.task()).stream()
                .mapToDouble(board -> over.stream()
                        .mapToDouble(size -> {
                            Function<String, Selector> saved =
                                    name -> board.saved(key(name, setting.withExpert(), size));
                            return switch (method) {
                                        case "random" ->
                                            board.ranking(saved.apply("FQE")).regretAtRandom(board::truth, 1);
                                        case BOTH ->
                                            board.regret(
                                                    Selectors.twoStage(saved.apply("FQE"), saved.apply("IBES"))
                                                            .keeping(study.size("selection.shortlist", 1, 4, 10)),
                                                    1);
                                        default -> board.regret(saved.apply(method), 1);
                                    }
                                    / board.gap();
                        })
                        .average()
                        .orElseThrow())
                .toArray());
    }

    private double mean(Setting setting, String method, List<Integer> over) {
        return regrets(setting, method, over).mean();
    }

    private List<Integer> last() {
        return sizes.subList(sizes.size() - 1, sizes.size());
    }

    private String listed(List<Setting> settings, List<Integer> over, String... methods) {
        return settings.stream()
                .map(setting -> setting + " "
                        + Stream.of(methods)
                                .map(method -> String.format(Locale.ROOT, "%.2f", mean(setting, method, over)))
                                .collect(Collectors.joining("/")))
                .collect(Collectors.joining(", "));
    }

    /** The first method's regret less the second's, averaged over some settings. */
    private Sample excess(List<Setting> settings, String method, String other, List<Integer> over) {
        return Trials.averaged(
                settings.stream().map(setting -> regrets(setting, method, over).minus(regrets(setting, other, over))));
    }

    private void targets() {
        List<Integer> few = sizes.stream().filter(size -> size <= 10).toList();
        study.judge(
                TARGET,
                "Regrets of IBES/IBES-TQ/SBV with little data: " + listed(tasks, few, "IBES", "IBES-TQ", "SBV")
                        + ". At the end: " + listed(tasks, last(), "IBES", "IBES-TQ", "SBV"),
                Finding.all(tasks.stream()
                        .flatMap(task -> Stream.of("IBES-TQ", "SBV")
                                .map(other -> Lead.of(excess(List.of(task), other, "IBES", few))))
                        .toList()),
                "Over the four tasks its lead is " + Trials.describe(excess(tasks, "IBES-TQ", "IBES", few))
                        + " on IBES-TQ, and " + Trials.describe(excess(tasks, "SBV", "IBES", few)) + " on SBV.");
    }

    private void tournament() {
        Sample gap = excess(tasks.subList(0, 3), "BVFT", "TDE", sizes);
        study.judge(
                TOURNAMENT,
                "BVFT/TDE: " + listed(tasks, sizes, "BVFT", "TDE") + ". BVFT/TDE/IBES in a table: "
                        + listed(List.of(new Setting("slippery-maze", true)), sizes, "BVFT", "TDE", "IBES"),
                Finding.all(List.of(Lead.below(gap, 0.05), Lead.above(gap, -0.05))),
                "The gap is " + Trials.describe(gap) + ".");
    }

    private void widths() {
        List<Setting> sticky =
                tasks.stream().filter(task -> task.task().startsWith(STICKY)).toList();
        List<Integer> ten = List.of(sizes.get(Math.min(1, sizes.size() - 1)));
        study.judge(
                WIDTHS,
                "Chosen/narrow/wide: " + listed(tasks, sizes, "IBES", "narrow", "wide")
                        + ". The narrow one with 10 episodes: " + listed(sticky, ten, "narrow") + "; at the end: "
                        + listed(sticky, last(), "narrow"),
                Finding.all(tasks.stream()
                        .flatMap(task -> Stream.of("narrow", "wide")
                                .map(fixed -> Lead.below(excess(List.of(task), "IBES", fixed, sizes), 0.05)))
                        .toList()),
                "Over the four tasks its regret less the narrow network's is "
                        + Trials.describe(excess(tasks, "IBES", "narrow", sizes)) + ", and less the wide one's "
                        + Trials.describe(excess(tasks, "IBES", "wide", sizes)) + ".");
    }

    private void againstFqe() {
        List<Setting> all = tasks.stream()
                .flatMap(task -> Stream.of(task, new Setting(task.task(), false)))
                .toList();
        List<Integer> first = sizes.subList(0, 1);
        long ahead = all.stream()
                .filter(setting -> mean(setting, "IBES", first) < mean(setting, "FQE", first))
                .count();
        Sample gain = Trials.averaged(tasks.stream()
                .map(task ->
                        regrets(new Setting(task.task(), false), "IBES", last()).minus(regrets(task, "IBES", last()))));
        study.judge(
                COVERAGE,
                "FQE/IBES at the end: " + listed(all, last(), "FQE", "IBES") + ". With the least data IBES is ahead in "
                        + ahead,
                Finding.all(Stream.concat(
                                Stream.of(Lead.of(gain)),
                                all.stream().map(setting -> Lead.below(regrets(setting, "FQE", last()), 0.15)))
                        .toList()),
                "The expert lowers IBES's regret by " + Trials.describe(gain)
                        + ". The thesis judges FQE on ten times our episodes.");
        study.judge(
                COMBINED,
                "Both/FQE/IBES: " + listed(all, sizes, BOTH, "FQE", "IBES"),
                Finding.all(Stream.of("FQE", "IBES")
                        .map(alone -> Lead.of(excess(all, alone, BOTH, sizes)))
                        .toList()),
                "It leads FQE by " + Trials.describe(excess(all, "FQE", BOTH, sizes)) + ", and IBES by "
                        + Trials.describe(excess(all, "IBES", BOTH, sizes)) + ".");
    }
}
