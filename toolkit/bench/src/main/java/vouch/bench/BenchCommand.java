package vouch.bench;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import vouch.core.VouchException;
import vouch.core.internal.StandardOutput;

/** {@code vouch bench}. */
@Command(
        name = "vouch bench",
        description = "Time Vouch against its peers. The commands measure other things.",
        mixinStandardHelpOptions = true)
final class BenchCommand implements Callable<Integer> {
    /** The forms of an answer. */
    enum Format {
        TABLE,
        JSON
    }

    private static final int BAD_INPUT = 2;

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "NAME",
            description = "Some of bandit, bootstrap, episodes, file, file-polars, file-parquet, model, "
                    + "boosting, forest, iql, cql, fqe, mopo and mobile.")
    List<String> only = new ArrayList<>();

    @Option(
            names = "--size",
            paramLabel = "N",
            description = "Multiply the rows by N, but not a learner's. Default: 1.")
    int size = 1;

    @Option(names = "--format", paramLabel = "table|json", description = "Default: table.")
    Format format = Format.TABLE;

    private BenchCommand() {}

    public static void main(String[] arguments) {
        int exit = new CommandLine(new BenchCommand())
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExecutionExceptionHandler((e, command, parsed) -> {
                    if (!(e instanceof VouchException || e instanceof IOException)) {
                        throw e;
                    }
                    command.getErr().println("Error: " + (e instanceof IOException ? e : e.getMessage()));
                    return BAD_INPUT;
                })
                .execute(arguments);
        System.exit(StandardOutput.exitCode(
                exit,
                new PrintWriter(System.out, true, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8)));
    }

    @Override
    public Integer call() throws IOException {
        PeerBenchmark.run(
                only.isEmpty()
                        ? List.of(Duel.values())
                        : only.stream().map(Duel::named).toList(),
                size,
                format == Format.JSON);
        return 0;
    }

    @Command(description = "Time the inner loops with JMH.")
    void loops() throws RunnerException {
        new Runner(new OptionsBuilder().include(InnerLoops.class.getName()).build()).run();
    }

    @Command(description = "Evaluate and certify a file of millions of rows in a heap of 1 GB.")
    void stream(@Parameters(paramLabel = "MILLIONS", arity = "0..1", defaultValue = "100") int millions)
            throws IOException {
        StreamBenchmark.run(millions);
    }

    @Command(description = "Time and weigh the reading of logs with these numbers of rows.")
    void read(
            @Parameters(paramLabel = "ROWS", arity = "0..*", split = ",", defaultValue = "1000000,10000000")
                    List<Integer> sizes)
            throws IOException, InterruptedException {
        ReadBenchmark.run(sizes);
    }

    @Command(description = "Time and weigh jobs at ten times the rows, actions, categories or candidates.")
    void growth() throws IOException, InterruptedException {
        GrowthBenchmark.run();
    }

    @Command(description = "Time MRDR on the 20,000 rows and 26 actions of letter.")
    void mrdr() {
        MrdrBenchmark.run();
    }

    @Command(description = "Time evaluate --estimators auto on 5,000 rows with ten actions.")
    void auto() throws IOException, InterruptedException {
        AutoBenchmark.run();
    }

    @Command(description = "Give every selector the same candidates in three worlds, and write the results as CSV.")
    void selection(
            @Parameters(paramLabel = "FILE") Path file,
            @Option(names = "--runs", paramLabel = "N", defaultValue = "10") int runs)
            throws IOException {
        SelectionBenchmark.run(file, runs);
    }

    @Command(description = "Compare per-decision with marginal weights on ICU-Sepsis, and write the errors as CSV.")
    void horizons(
            @Parameters(paramLabel = "FILE") Path file,
            @Option(names = "--trials", paramLabel = "N", defaultValue = "30") int trials) {
        HorizonBenchmark.run(file, trials);
    }

    @Command(description = "Time an update of small and large networks in libtorch and on the Java heap.")
    void devices() {
        DeviceBenchmark.run();
    }

    @Command(description = "Compare four kinds of dynamics model on one Hopper log.")
    void dynamics() throws IOException, InterruptedException {
        DynamicsBenchmark.run();
    }

    @Command(name = "model-learners", description = "Time the model-based learners on MuJoCo logs, and resume each.")
    void modelLearners() throws IOException, InterruptedException {
        ModelLearnerBenchmark.run();
    }

    @Command(description = "Show the resident memory in the course of 100,000 updates.")
    void memory() {
        MemoryBenchmark.run();
    }

    @Command(description = "Write the logs for d3rlpy_side.py to train on.")
    void logs(@Parameters(paramLabel = "FOLDER") Path folder) throws IOException {
        Files.createDirectories(folder);
        for (String task : Terms.load().tasks().keySet()) {
            PeerLogs.write(PeerLogs.log(task), folder.resolve(task + ".json"));
        }
    }

    @Command(description = "Train with d3rlpy's settings, and judge both libraries. A stopped run resumes.")
    void compare(@Parameters(paramLabel = "FOLDER") Path folder) throws IOException {
        Comparison.printScores(folder);
    }
}
