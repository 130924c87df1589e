package vouch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files past the limits, in a process with a heap of 256 MB. */
class LimitsTest {
    @TempDir
    Path folder;

    private static void repeat(OutputStream out, String start, String piece, int megabytes) throws IOException {
        out.write(start.getBytes(StandardCharsets.UTF_8));
        byte[] block = piece.repeat((1 << 20) / piece.length()).getBytes(StandardCharsets.UTF_8);
        for (int i = 0; i < megabytes; i++) {
            out.write(block);
        }
    }

    private void assertRefused(String cause) throws IOException, InterruptedException {
        Run run = Run.apart(folder, List.of("-Xmx256m"), Map.of(), "summary log");

        assertThat(run.err()).contains("Error: log", cause).doesNotContain("\tat ");
        assertThat(run.exit()).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', textBlock = """
    action,reward|a,       ~ x     ~ 20  ~ row 2: the row has more than 4,000,000 characters
    action,reward|a,1|"    ~ x|    ~ 20  ~ row 3: the row has more than 4,000,000 characters
    action,reward          ~ ,x    ~ 20  ~ more than 20,000 columns
    {"x":                  ~ [     ~ 20  ~ 20 levels of nesting
    {"x":"                 ~ x     ~ 20  ~ 4,000,000 characters
    {"x":[                 ~ 1,    ~ 20  ~ more than 20,000 columns
    action,reward|a,1      ~ |     ~ 300 ~ unpacks to more than 256 MB
    action,reward          ~ |a,1  ~ 200 ~ JAVA_OPTS=-Xmx
    """)
    void textPastALimitIsRefused(String start, String piece, int megabytes, String cause)
            throws IOException, InterruptedException {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("log")))) {
            repeat(out, start.replace('|', '\n'), piece.replace('|', '\n'), megabytes);
        }
        assertRefused(cause);
    }

    @Test
    void aWorkbookThatUnpacksTooFarIsRefused() throws IOException, InterruptedException {
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(folder.resolve("log")))) {
            out.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
            repeat(out, "<sst>", " ", 300);
        }
        assertRefused("unpacks to more than 256 MB");
    }
}
