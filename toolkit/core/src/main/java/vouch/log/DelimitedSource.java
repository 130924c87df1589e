package vouch.log;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import vouch.core.InvalidLogException;
import vouch.internal.Parallel;
import vouch.internal.Progress;
import vouch.internal.Text;

/**
 * Reads delimited text, plain or gzipped, straight into primitive columns. Rows are numbered by their line in the
 * file.
 */
final class DelimitedSource implements RawTable.Source {
    private static final String SEPARATORS = ",;\t|";
    private static final int LOOK_AHEAD = 1 << 16;

    private final String name;
    private final Bytes bytes;

    /** Opens the content afresh. */
    private interface Bytes {
        InputStream open() throws IOException;
    }

    private DelimitedSource(String name, Bytes bytes) {
        this.name = name;
        this.bytes = bytes;
    }

    static DelimitedSource of(String name, byte[] content) {
        byte[] copy = content.clone();
        return new DelimitedSource(name, () -> new ByteArrayInputStream(copy));
    }

    static RawTable.Source of(Path file) {
        String name = file.toString();
        return (textual, ignored) -> {
            if (Files.isDirectory(file)) {
                throw new InvalidLogException(name, -1, null, "this is a folder. Name a CSV file in it.");
            }
            DelimitedSource source = new DelimitedSource(name, () -> Files.newInputStream(file));
            return (Files.exists(file) && !Files.isRegularFile(file) ? source.buffered(file) : source)
                    .read(textual, ignored);
        };
    }

    /** A pipe can be read only once, so its content is kept. */
    private DelimitedSource buffered(Path pipe) {
        try (InputStream in = new FileInputStream(pipe.toFile())) {
            ByteArrayOutputStream content = new ByteArrayOutputStream();
            in.transferTo(content);
            return of(name, content.toByteArray());
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    @Override
    public RawTable read(Set<String> textual, Set<String> ignored) {

        Set<String> asText = new HashSet<>(textual);
        return attempt(asText, ignored)
                .or(() -> attempt(asText, ignored))
                .orElseThrow(() -> error("it changed while it was being read. Read a saved copy."));
    }

    /** Reads the file, or gives up and adds to {@code textual} the columns in which text followed numbers. */
    private Optional<RawTable> attempt(Set<String> textual, Set<String> ignored) {
        try (InputStream in = bytes.open();
                Progress progress = new Progress("Reading " + name, 100)) {
            Counting counted = new Counting(in);
            long size = Math.max(1, in.available());
            BufferedReader text = decode(counted);
            try (CsvReader<CsvRecord> csv = CsvReader.builder()
                    .fieldSeparator(separator(text))
                    .allowExtraFields(true)
                    .allowMissingFields(true)
                    .ofCsvRecord(text)) {
                return parse(
                        csv.iterator(),
                        textual,
                        ignored,
                        () -> progress.reached((int) Math.min(100, 100 * counted.count / size)));
            }
        } catch (NoSuchFileException e) {
            throw error("there is no such file. Check the path.");
        } catch (AccessDeniedException e) {
            throw error("you may not read this file. Change its permissions, or read a copy.");
        } catch (IOException | UncheckedIOException | CsvParseException e) {
            Parallel.checkInterrupt();
            throw unreadable(e);
        }
    }

    private InvalidLogException unreadable(Exception failure) {
        Throwable cause = failure;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        if (cause instanceof CharacterCodingException) {
            return error("this is not text in UTF-8 or UTF-16. Save it as \"CSV UTF-8\".");
        }
        return error("the file cannot be read as CSV (" + cause.getMessage() + "). Export it again.");
    }

    private Optional<RawTable> parse(
            Iterator<CsvRecord> records, Set<String> textual, Set<String> ignored, Runnable tick) {
        List<String> names = header(records);
        Map<Integer, ColumnBuilder> kept = new LinkedHashMap<>();
        for (int i = 0; i < names.size(); i++) {
            String key = Cells.key(names.get(i));
            if (!ignored.contains(key)) {
                kept.put(i, new ColumnBuilder(names.get(i), textual.contains(key)));
            }
        }
        int[] fields = kept.keySet().stream().mapToInt(i -> i).toArray();
        List<ColumnBuilder> builders = List.copyOf(kept.values());
        IntStream.Builder lines = IntStream.builder();
        for (int count = 0; records.hasNext(); count++) {
            CsvRecord record = records.next();
            if (count % 1024 == 0) {
                tick.run();
            }
            if (!isBlank(record)) {
                requireWhole(record, names);
                lines.add((int) record.getStartingLineNumber());
                for (int i = 0; i < fields.length; i++) {
                    builders.get(i).add(record.getField(fields[i]).strip());
                }
            }
        }
        List<String> mixed = IntStream.range(0, fields.length)
                .filter(i -> builders.get(i).spellingLost())
                .mapToObj(i -> Cells.key(names.get(fields[i])))
                .toList();
        if (textual.addAll(mixed)) {

            return Optional.empty();
        }
        return Optional.of(RawTable.of(
                name,
                builders.stream().map(ColumnBuilder::build).toList(),
                lines.build().toArray()));
    }

    private List<String> header(Iterator<CsvRecord> records) {
        while (records.hasNext()) {
            CsvRecord record = records.next();
            if (!isBlank(record) && !record.getField(0).startsWith("sep=")) {
                return IntStream.range(0, record.getFieldCount())
                        .mapToObj(i -> record.getField(i).isBlank()
                                ? RawTable.UNNAMED + (i + 1) + ")"
                                : record.getField(i).strip())
                        .toList();
            }
        }
        return List.of();
    }

    private static boolean isBlank(CsvRecord record) {
        for (int i = 0; i < record.getFieldCount(); i++) {
            if (!record.getField(i).isBlank()) {
                return false;
            }
        }
        return true;
    }

    private void requireWhole(CsvRecord record, List<String> names) {
        int count = record.getFieldCount();
        if (count != names.size()) {
            throw new InvalidLogException(
                    name,
                    (int) record.getStartingLineNumber(),
                    count < names.size() ? names.get(count) : null,
                    "the row has " + Text.count(count, "field") + ", but the header has " + names.size() + ". "
                            + (count < names.size()
                                    ? "Complete the row, and check that the file was not cut off."
                                    : "Put quotes round values that hold the separator, and remove any title above "
                                            + "the header."));
        }
    }

    /** Unpacks gzip and follows a byte-order mark. Bytes that are not valid text raise an error, never a guess. */
    private static BufferedReader decode(InputStream raw) throws IOException {
        InputStream bytes = new BufferedInputStream(raw, LOOK_AHEAD);
        if (peek(bytes) == 0x1f8b) {
            bytes = new BufferedInputStream(new GZIPInputStream(bytes, LOOK_AHEAD));
        }
        int mark = peek(bytes);
        Charset charset = mark == 0xfeff || mark == 0xfffe ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8;
        BufferedReader text = new BufferedReader(new InputStreamReader(bytes, charset.newDecoder()), LOOK_AHEAD);
        text.mark(1);
        if (text.read() != '\uFEFF') {
            text.reset();
        }
        return text;
    }

    private static int peek(InputStream bytes) throws IOException {
        bytes.mark(2);
        int first = (bytes.read() << 8) | bytes.read();
        bytes.reset();
        return first;
    }

    /** The candidate that is most frequent outside quotes on the first line that has any text. */
    private static char separator(BufferedReader text) throws IOException {
        int[] counts = new int[SEPARATORS.length()];
        boolean quoted = false;
        boolean started = false;
        text.mark(LOOK_AHEAD);
        for (int i = 0, c; i < LOOK_AHEAD && (c = text.read()) >= 0; i++) {
            if (c == 0) {
                throw new CharacterCodingException();
            }
            if (started && !quoted && (c == '\n' || c == '\r')) {
                break;
            }
            started |= !Character.isWhitespace(c);
            quoted ^= c == '"';
            if (!quoted && SEPARATORS.indexOf(c) >= 0) {
                counts[SEPARATORS.indexOf(c)]++;
            }
        }
        text.reset();
        int best = 0;
        for (int i = 1; i < counts.length; i++) {
            best = counts[i] > counts[best] ? i : best;
        }
        return SEPARATORS.charAt(best);
    }

    private InvalidLogException error(String problem) {
        return new InvalidLogException(name, -1, null, problem);
    }

    /** Counts the bytes read, for the progress bar. */
    private static final class Counting extends FilterInputStream {
        long count;

        Counting(InputStream in) {
            super(in);
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            int read = super.read(buffer, offset, length);
            count += Math.max(0, read);
            return read;
        }
    }
}
