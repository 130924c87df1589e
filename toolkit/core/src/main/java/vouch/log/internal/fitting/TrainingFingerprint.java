package vouch.log.internal.fitting;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import vouch.core.Merge;
import vouch.core.VouchException;
import vouch.core.Work;
import vouch.core.internal.math.Hash;
import vouch.core.internal.store.Stored;
import vouch.log.Column;
import vouch.log.Log;
import vouch.log.internal.table.LogFacts;
import vouch.log.internal.transform.Logs;

/**
 * A small memory of the log that something was learned from, by which that log or a large part of it is known again.
 * Parts are known only where episodes hold measurements so fine that they would not recur by chance.
 */
public final class TrainingFingerprint implements Serializable {
    private static final int KEPT = 200;
    private static final double TELLING_SHARE = 0.1;

    private final String fingerprint;

    /** The digest that ignores the roles of the columns; in a file of version 1, the fingerprint. */
    private final String content;
    /** Sorted digests of 52 bits, which a double holds exactly. */
    private final double[] digests;

    /** The sum of all the episodes' digests, by which the same log is known when it is streamed. */
    private final long total;

    /** What the parts of a streamed log show: their own total, and which remembered episodes they hold. */
    private record Sighting(long total, BitSet held) implements Serializable {}

    private TrainingFingerprint(String fingerprint, String content, double[] digests, long total) {
        this.content = content;
        this.total = total;
        this.fingerprint = fingerprint;
        this.digests = digests;
    }

    /** Remembers a log's real episodes. */
    public static TrainingFingerprint of(Log whole) {
        Log log = Logs.realPart(whole);
        double[] all = digests(log).toArray();
        double[] distinct = DoubleStream.of(all).distinct().sorted().toArray();
        boolean fine = DoubleStream.of(log.state(log.steps() - 1).vector())
                .anyMatch(value -> Math.abs(value * 1e4 - Math.rint(value * 1e4)) > 1e-6);
        int kept = fine && distinct.length == all.length ? Math.min(KEPT, distinct.length) : 0;
        return new TrainingFingerprint(log.fingerprint(), content(log), Arrays.copyOf(distinct, kept), total(all));
    }

    /** Remembers a log only as a whole, so that no part of it is known again. */
    public static TrainingFingerprint ofWhole(Log whole) {
        TrainingFingerprint all = of(whole);
        return new TrainingFingerprint(all.fingerprint, all.content, new double[0], all.total);
    }

    /** A digest of the source's own columns, which stays when another outcome is judged. Added ones are in brackets. */
    private static String content(Log log) {
        return LogFacts.of(log, TrainingFingerprint.class, String.class, () -> {
            long digest = log.storage().layout().digest(0);
            for (Map.Entry<String, Column> column : new TreeMap<>(log.storage().columns().byKey).entrySet()) {
                digest = column.getKey().startsWith("(")
                        ? digest
                        : column.getValue().digest(digest);
            }
            return HexFormat.of().toHexDigits(digest);
        });
    }

    private static DoubleStream digests(Log log) {
        // Copies of an episode share its unit and its place in the source, and count once.
        Set<Long> seen = new HashSet<>();
        return IntStream.range(0, log.episodes())
                .filter(e -> !log.hasColumn(Logs.COPIES)
                        || seen.add((long) log.unit(e) << Integer.SIZE | log.sourceRow(log.start(e))))
                .mapToDouble(e -> {
                    int last = log.end(e) - 1;
                    long digest = Hash.mix(
                            log.action(last).hashCode(), log.state(last).vector());
                    return (double) (Hash.mix(digest, new double[] {log.discountedReturn(e, 1)}) >>> 12);
                });
    }

    private static long total(double[] all) {
        return DoubleStream.of(all).mapToLong(digest -> (long) digest).sum();
    }

    private Sighting sighting(Log log) {
        double[] known = digests;
        Work<Log, Sighting> look = part -> {
            double[] all = digests(part).toArray();
            BitSet held = new BitSet();
            DoubleStream.of(all)
                    .mapToInt(digest -> Arrays.binarySearch(known, digest))
                    .filter(found -> found >= 0)
                    .forEach(held::set);
            return new Sighting(total(all), held);
        };
        Merge<Sighting> merge = (earlier, later) -> {
            earlier.held.or(later.held);
            return new Sighting(earlier.total + later.total, earlier.held);
        };
        return log.outlined()
                .map(large -> large.reduce(look, merge, Runtime.getRuntime().availableProcessors()))
                .orElseGet(() -> look.on(log));
    }

    /** Whether a log is the remembered one, loaded or streamed. */
    public boolean areOf(Log log) {
        if (log.outlined().isPresent()) {
            return sighting(log).total == total;
        }
        return fingerprint.equals(log.fingerprint())
                || content.equals(content(log))
                || (log.hasSamplingWeights() && areOf(log.unweighted()));
    }

    /** Whether a log is the remembered one, or holds a tenth of its episodes. */
    public boolean recognise(Log log) {
        return areOf(log) || (digests.length > 0 && sighting(log).held.cardinality() >= TELLING_SHARE * digests.length);
    }

    /** Its description. */
    public Stored stored() {
        return Stored.of("witnesses")
                .with("fingerprint", fingerprint)
                .with("content", content)
                .with("digests", digests)
                .with("total", Long.toString(total));
    }

    /** Those that lie anywhere in the description of a policy. */
    public static Stream<TrainingFingerprint> within(Object part) {
        if (part instanceof Stored stored) {
            return stored.kind().equals("witnesses")
                    ? Stream.of(restore(stored))
                    : within(stored.fields().values());
        }
        return part instanceof Collection<?> parts
                ? parts.stream().flatMap(TrainingFingerprint::within)
                : Stream.empty();
    }

    /** It as words, for a format that holds only text. */
    public String text() {
        return fingerprint + " " + content + " " + total
                + DoubleStream.of(digests)
                        .mapToObj(digest -> " " + (long) digest)
                        .collect(Collectors.joining());
    }

    /** Rebuilds it from those words. */
    public static TrainingFingerprint parse(String text) {
        if (!text.matches("\\w+ \\w+ -?\\d{1,19}[ \\d]*")) {
            throw new VouchException("The model's record of the logs that taught it is damaged. Export it again.");
        }
        String[] words = text.split(" ", -1);
        return new TrainingFingerprint(
                words[0],
                words[1],
                Stream.of(words).skip(3).mapToDouble(Double::parseDouble).toArray(),
                Long.parseLong(words[2]));
    }

    /** Rebuilds it. */
    public static TrainingFingerprint restore(Stored stored) {
        return new TrainingFingerprint(
                stored.text("fingerprint"),
                // Version 1 has no content.
                stored.text(stored.has("content") ? "content" : "fingerprint"),
                stored.doubles("digests"),
                Long.parseLong(stored.text("total")));
    }
}
