package vouch.cli;

import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import vouch.api.Vouch;
import vouch.core.VouchException;
import vouch.core.internal.Progress;
import vouch.core.internal.StandardOutput;
import vouch.core.internal.TerminalBar;
import vouch.core.internal.store.Scratch;

/** Starts a command, and turns its faults into one message and an exit code. */
@Command(
        name = "vouch",
        description = "Tells from a log of past decisions how good a policy is, whether it is safe, and which is best.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        usageHelpWidth = 100,
        versionProvider = Main.Version.class)
public final class Main {
    static final int DONE = 0;
    static final int BAD_INPUT = 2;
    static final int NOT_CERTIFIED = 3;

    private static final List<Class<?>> COMMANDS = List.of(
            DemoCommand.class,
            SummaryCommand.class,
            ConvertCommand.class,
            EvaluateCommand.class,
            TrackCommand.class,
            CertifyCommand.class,
            CompareCommand.class,
            SelectCommand.class,
            LearnCommand.class,
            ScoreCommand.class,
            AuditCommand.class,
            ListCommand.class,
            DataCommand.class);

    private Main() {}

    /** Runs a command and exits: 0 when done, 2 on bad input or a failed write, 3 when a policy is not certified. */
    public static void main(String[] arguments) {
        PrintWriter err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
        Progress.drawWith(() -> new TerminalBar(err));
        Scratch.sweep();
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        System.exit(run(new PrintWriter(System.out, true, StandardCharsets.UTF_8), err, arguments));
    }

    static int run(PrintWriter out, PrintWriter err, String... arguments) {
        CommandLine line = new CommandLine(new Main());
        // Reading the options of every command would take a third of a small job's time.
        List<Class<?>> named = COMMANDS.stream()
                .filter(command -> arguments.length > 0
                        && command.getAnnotation(Command.class).name().equals(arguments[0]))
                .toList();
        (named.isEmpty() ? COMMANDS : named).forEach(line::addSubcommand);
        line.setOut(out).setErr(err).setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
        line.getCommandSpec()
                .usageMessage()
                .footer(
                        "  repro     Reproduce a paper and write its claims ledger.",
                        "  bench     Time Vouch against its peers, and measure memory.",
                        "  lab       Open the notebooks in JupyterLab.",
                        "  install-kernel  Add Vouch's kernel to your own Jupyter.",
                        "  add       Fetch an optional module: onnx or sql.",
                        "  package   Build an archive that needs only a Java runtime.",
                        "  docs      Build the manual, the notebooks and the API reference as a site.",
                        "  javadoc   Build the API reference alone.",
                        "  test      Run the checks, the tests and every notebook.",
                        "  refresh   Run the notebooks and save their outputs.",
                        "",
                        "Exit codes: 0 done, 2 bad input or a failed write, 3 not certified.");
        line.setHelpFactory(AnalysisCommand::help);
        line.setParameterExceptionHandler(Main::misuse);
        line.setExecutionExceptionHandler((fault, command, parsed) -> {
            if (!(fault instanceof VouchException)) {
                throw fault;
            }
            err.println("Error: " + fault.getMessage());
            return BAD_INPUT;
        });
        try {
            int exit = line.execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
            return StandardOutput.exitCode(exit, out, err);
        } catch (OutOfMemoryError e) {
            err.println(
                    "Error: the work does not fit in " + (Runtime.getRuntime().maxMemory() >> 20)
                            + " MB of memory. Allow more, for example with JAVA_OPTS=-Xmx8g, or leave columns out "
                            + "with --ignore.");
            return BAD_INPUT;
        } finally {
            out.flush();
        }
    }

    private static int misuse(ParameterException fault, String[] arguments) {
        CommandLine command = fault.getCommandLine();
        command.getErr().println("Error: " + fault.getMessage());
        command.getErr().println("See ./" + command.getCommandSpec().qualifiedName() + " --help");
        return BAD_INPUT;
    }

    /** Supplies the version. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Vouch " + Vouch.version()};
        }
    }
}
