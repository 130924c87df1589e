package vouch.log.internal.read;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import vouch.core.InvalidLogException;
import vouch.core.Parallel;
import vouch.core.Text;
import vouch.core.VouchException;
import vouch.core.internal.Limits;
import vouch.core.internal.store.Archive;
import vouch.core.internal.store.SourceFiles;
import vouch.log.FileFormat;
import vouch.log.LargeLog;
import vouch.log.Log;
import vouch.log.LogReader;
import vouch.log.internal.assemble.ReadOptions;
import vouch.log.internal.stream.Streaming;
import vouch.log.internal.table.Role;
import vouch.log.internal.write.ExportMetadata;
import vouch.log.internal.write.SavedLog;

/**
 * Tells each file's format from its first bytes, and turns every failure to read it into an error with a fix.
 *
 * @param files finds the files, each time that they are read
 */
public record FileSource(String name, Step<List<SourceParts.Part>> files) implements LogReader.Source {
    /** Some work on files. */
    public interface Step<T> {
        T run() throws IOException;
    }

    public static FileSource of(Input input) {
        return new FileSource(input.name, () -> List.of(new SourceParts.Part(input, Map.of())));
    }

    @Override
    public <T> T read(ReadOptions options, Collector.Use<T> use) {
        return read(options, use, input -> {
            throw input.error(-1, "this is a saved log. Export it as a table, and read that.");
        });
    }

    @Override
    public Log load(ReadOptions options) {
        return read(options, Collector::read, input -> saved(input, options));
    }

    @Override
    public LargeLog stream(ReadOptions options) {
        return read(options, Streaming::read, input -> {
            throw input.error(-1, "this is a saved log, which opens whole. Load it, or stream an export of it.");
        });
    }

    private <T> T read(ReadOptions given, Collector.Use<T> use, Function<Input, T> saved) {
        try {
            List<SourceParts.Part> parts = guarded(name, files);
            Input first = parts.get(0).input();
            ExportMetadata exported = parts.size() == 1
                    ? guarded(first.name, () -> ExportMetadata.read(first.file(), given))
                    : new ExportMetadata(given, Optional.empty());
            ReadOptions options = exported.options();
            VowpalSource vowpal = new VowpalSource();
            List<Collector.Pass> passes = new ArrayList<>();
            for (SourceParts.Part part : parts) {
                Input input = part.input();
                String head = guarded(input.name, () -> head(input));
                // The log goes by the name of all its parts, and may replace none of them.
                SourceFiles.reading(name, guarded(input.name, input::file));
                if (Archive.startsLike(head)) {
                    if (parts.size() > 1) {
                        throw input.error(
                                -1,
                                "this is a saved log, which opens alone. Export it, or join loaded "
                                        + "logs with Log.concat.");
                    }
                    return guarded(input.name, () -> saved.apply(input));
                }
                Collector.Pass pass = guarded(input.name, () -> pass(input, head, options, vowpal));
                passes.add(
                        input.name.equals(name)
                                ? pass
                                : collector -> guarded(input.name, () -> {
                                    collector.part(input.name, part.cells(), pass);
                                    return collector;
                                }));
            }
            return guarded(
                    name,
                    () -> use.read(name, vowpal.withActions(options), collector -> {
                        exported.note().ifPresent(collector::note);
                        if (parts.size() > 1) {
                            collector.note("The log is read from " + Text.count(parts.size(), "file") + ": "
                                    + Text.list(parts.stream()
                                            .map(part -> part.input().name)
                                            .toList()) + ".");
                        }
                        for (Collector.Pass pass : passes) {
                            pass.fill(collector);
                        }
                    }));
        } catch (OutOfMemoryError e) {
            throw Limits.tooLarge(name);
        }
    }

    private static String head(Input input) throws IOException {
        try (InputStream in = input.open()) {
            return new String(in.readNBytes(64), StandardCharsets.ISO_8859_1);
        }
    }

    private static Collector.Pass pass(Input input, String head, ReadOptions options, VowpalSource vowpal)
            throws IOException {
        FileFormat given = options.dialect().format;
        if (given == null ? head.matches("(?s)PAR[1E][^\\t -~].*") : given == FileFormat.PARQUET) {
            requireNoHeader(input, options);
            return collector -> ParquetSource.read(input, options.dialect().threads, collector);
        }
        if (given == null ? head.startsWith("PK\u0003\u0004") : given == FileFormat.XLSX) {
            Workbook workbook = Workbook.of(input);
            return collector -> SheetSource.read(workbook, options, collector);
        }
        if (head.startsWith("ÐÏ\u0011à")) {
            throw input.error(
                    -1, "this is an old or an encrypted Excel file. Save it as .xlsx without a password, or as CSV.");
        }
        if (head.startsWith("\u0089HDF\r\n")) {
            throw input.error(
                    -1,
                    "this is an HDF5 file, whose arrays each program lays out in its own way. Load it with "
                            + "d4rl(file), d3rlpy(file) or minari(folder), and save that log for the command line.");
        }
        TextInput text = TextInput.of(input, options.dialect().charset);
        if (decoded(text, text::head).isEmpty()) {
            return collector -> {};
        }
        FileFormat format = given != null ? given : decoded(text, () -> format(text, options));
        if (format != FileFormat.CSV) {
            requireNoHeader(input, options);
        }
        Collector.Pass pass =
                switch (format) {
                    case VW -> decoded(text, () -> vowpal.surveyed(events -> VowpalText.read(text, events)));
                    case DSJSON -> decoded(text, () -> vowpal.surveyed(events -> VowpalJson.read(text, events)));
                    case JSON_LINES -> collector -> JsonSource.read(text, options, collector);
                    default -> collector -> DelimitedSource.read(text, options, collector);
                };
        return collector -> decoded(text, () -> {
            text.note().ifPresent(collector::note);
            pass.fill(collector);
            return collector;
        });
    }

    private static FileFormat format(TextInput text, ReadOptions options) throws IOException {
        String head = text.head();
        if (JsonSource.recognises(head)) {
            return options.named(Role.ACTION) == null && VowpalJson.recognises(head)
                    ? FileFormat.DSJSON
                    : FileFormat.JSON_LINES;
        }
        return options.dialect().header.isEmpty() && VowpalText.recognises(head) ? FileFormat.VW : FileFormat.CSV;
    }

    private static void requireNoHeader(Input input, ReadOptions options) {
        if (!options.dialect().header.isEmpty()) {
            throw input.error(-1, "this kind of file names its own columns. Leave out header(...), or --header.");
        }
    }

    private static <T> T decoded(TextInput text, Step<T> step) throws IOException {
        try {
            return step.run();
        } catch (CharacterCodingException e) {
            throw text.undecodable();
        }
    }

    private static <T> T guarded(String file, Step<T> step) {
        try {
            return step.run();
        } catch (IOException e) {
            throw unreadable(file, e);
        } catch (UncheckedIOException e) {
            throw unreadable(file, Objects.requireNonNull(e.getCause()));
        }
    }

    private static Log saved(Input input, ReadOptions options) {
        if (!options.roles().isEmpty()
                || options.actions() != null
                || options.design() != null
                || options.lists().entrySet().stream()
                        .anyMatch(list -> list.getKey() != ReadOptions.Many.CANDIDATES
                                && list.getKey() != ReadOptions.Many.FEATURES
                                && list.getKey() != ReadOptions.Many.CARRIED
                                && !list.getValue().isEmpty())) {
            throw input.error(
                    -1,
                    "this is a saved log, whose columns have their roles already. Name nothing but "
                            + "features, or export it and read that.");
        }
        Log log = Archive.read(input.name, input.file(), "log", SavedLog::restore);
        SourceFiles.reading(log.source(), input.file());
        List<String> features = options.dialect().allFeatures
                ? Stream.concat(log.features().stream(), log.unnamedColumns().stream())
                        .toList()
                : options.lists().get(ReadOptions.Many.FEATURES);
        return features == null ? log : log.withFeatures(features.toArray(String[]::new));
    }

    private static InvalidLogException unreadable(String file, IOException cause) {
        Parallel.checkInterrupt();
        return new InvalidLogException(
                file,
                -1,
                null,
                cause instanceof NoSuchFileException
                        ? "there is no such file. Check the path."
                        : cause instanceof AccessDeniedException
                                ? "you may not read this file. Change its permissions, or read a copy."
                                : "the file is damaged or cut off (" + cause.getMessage()
                                        + "). Copy or export it again.");
    }

    /** The error for what a format's library raised. They raise all kinds on damaged files. */
    static RuntimeException damaged(Input input, String format, Exception failure) {
        Parallel.checkInterrupt();
        Throwable cause = failure;
        while (cause.getCause() != null && !(cause instanceof VouchException)) {
            cause = cause.getCause();
        }
        return cause instanceof VouchException own
                ? own
                : input.error(
                        -1,
                        "the file is damaged, cut off or not " + format + " ("
                                + Text.quote(String.valueOf(cause.getMessage())) + "). Copy or export it again.");
    }
}
