package vouch.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What one command gave. */
record Run(int exit, String out, String err) {
    /** Runs in this process. The file goes after the first word. */
    static Run of(String line, Object... file) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exit = Main.run(
                new PrintWriter(out, true),
                new PrintWriter(err, true),
                arguments(line, file).toArray(String[]::new));
        return new Run(exit, out.toString(), err.toString());
    }

    /** Runs in a JVM of its own, with these options and environment variables. A file named "in" is its input. */
    static Run apart(Path folder, List<String> options, Map<String, String> variables, String line, Object... file)
            throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-Djava.awt.headless=true"));
        command.addAll(options);
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
        command.addAll(arguments(line, file));
        ProcessBuilder process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(folder.resolve("out").toFile())
                .redirectError(folder.resolve("err").toFile());
        process.environment().putAll(variables);
        if (Files.exists(folder.resolve("in"))) {
            process.redirectInput(folder.resolve("in").toFile());
        }
        int exit = process.start().waitFor();
        return new Run(exit, Files.readString(folder.resolve("out")), Files.readString(folder.resolve("err")));
    }

    private static List<String> arguments(String line, Object... file) {
        List<String> words = new ArrayList<>(List.of(line.split(" ")));
        words.addAll(1, Stream.of(file).map(Object::toString).toList());
        return words;
    }

    JsonNode json() throws IOException {
        return new ObjectMapper().readTree(out);
    }
}
