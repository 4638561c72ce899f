package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Namespace;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One partition of the access trail: its {@link Readings}, and their counts by the minute. */
public final class Trail {
    /** A record is dated by its last lookup, and is not held for this long. Nor do two clocks differ by as much. */
    public static final Duration LONGEST_RECORD = Duration.ofMinutes(5);

    private static final byte[] NOTHING = {};

    /**
     * What one tool's lookups came to in one minute.
     *
     * @param results how many ended in each {@link Decision#result}
     */
    public record Counts(Instant minute, String tool, Map<String, Long> results, long bytes) {
        public Counts plus(Counts other) {
            Map<String, Long> sums = new TreeMap<>(results);
            other.results.forEach((result, count) -> sums.merge(result, count, Long::sum));
            return new Counts(minute, tool, sums, bytes + other.bytes);
        }
    }

    /** The counts have this part of the bytes, and so usually reach further back than the readings. */
    private static final int COUNTS_SHARE = 10;

    private final Batch batch;
    private final Duration retention;
    private final Segments readings;
    private final Segments counts;

    public Trail(Batch batch, Duration retention, long maxBytes) {
        this.batch = batch;
        this.retention = retention;
        this.readings = new Segments(batch, Table.TRAIL, retention, maxBytes - maxBytes / COUNTS_SHARE);
        this.counts = new Segments(batch, Table.COUNTS, retention, maxBytes / COUNTS_SHARE);
    }

    /** Readers see it once the batch is committed. */
    public void add(Access access, long offset) {
        readings.add(
                offset, access.time(), segment -> new Readings(batch, segment, access.namespace()).add(access, offset));
        Instant minute = access.time().truncatedTo(ChronoUnit.MINUTES);
        Map<String, Map<String, Long>> results = new HashMap<>();
        Map<String, Long> bytes = new HashMap<>();
        for (Access.Tally tally : access.tallies()) {
            Decision decision = tally.decision();
            results.computeIfAbsent(decision.tool(), unused -> new HashMap<>())
                    .merge(decision.result(), tally.count(), Long::sum);
            bytes.merge(
                    decision.tool(),
                    decision.served() == null
                            ? 0
                            : Math.max(0, decision.served().size() * tally.count()),
                    Long::sum);
        }
        counts.add(
                offset,
                access.time(),
                segment -> results.entrySet().stream()
                        .mapToLong(tool -> count(
                                segment,
                                access.namespace(),
                                new Counts(
                                        minute, tool.getKey(), tool.getValue(), bytes.getOrDefault(tool.getKey(), 0L))))
                        .sum());
    }

    /** Forgets what is past the retention or the size. The batch must be empty. */
    public void expire(Instant now) {
        readings.expire(now);
        counts.expire(now);
    }

    /** The time of the oldest record. */
    public Optional<Instant> start() {
        return readings.between(Instant.MIN, Instant.MAX).stream().findFirst().map(Segments.Segment::first);
    }

    /** Visits at least those decisions, of a span of time, that served a claim that the selector matches. */
    public void records(Namespace namespace, Instant since, Instant until, Selector claims, Consumer<Access> visitor) {
        readings.between(since, until)
                .forEach(segment -> new Readings(batch, segment.number(), namespace).find(claims, visitor));
    }

    /** Visits at least the decisions that a run was given. */
    public void recordsOf(Namespace namespace, String run, Consumer<Access> visitor) {
        segments(namespace, Instant.MIN).forEach(segment -> segment.findFor(run, visitor));
    }

    /** This partition's part of each run that it knows of. */
    public List<RunSummary> summaries(Namespace namespace, List<String> runs) {
        List<Readings> all = segments(namespace, Instant.MIN);
        return runs.stream()
                .flatMap(run ->
                        all.stream()
                                .flatMap(segment -> segment.summary(run).stream())
                                .reduce(RunSummary::plus)
                                .stream())
                .toList();
    }

    /** Visits parts of runs, from the newest segment back, passing over each that ended before {@code wanted}. */
    public void summaries(Namespace namespace, Instant until, Supplier<Instant> wanted, Consumer<RunSummary> visitor) {
        List<Segments.Segment> all = readings.between(Instant.MIN, until.plus(LONGEST_RECORD));
        Collections.reverse(all);
        all.stream()
                .filter(segment -> !segment.last().isBefore(wanted.get()))
                .forEachOrdered(segment -> new Readings(batch, segment.number(), namespace).summaries(visitor));
    }

    /** How many lookups nodes have said that they failed to record, from {@code since} on. */
    public long dropped(Namespace namespace, Instant since) {
        return segments(namespace, since).stream()
                .mapToLong(segment -> segment.dropped(since))
                .sum();
    }

    /** The time before which records may have been forgotten, if any have. */
    public Optional<Instant> cutAt(Instant now) {
        Checkpoint reached = Checkpoint.read(batch.tables());
        List<Segments.Segment> kept = readings.between(Instant.MIN, Instant.MAX);
        return kept.isEmpty()
                ? Optional.of(now.minus(retention)).filter(unused -> reached != null && reached.next() > 0)
                : Optional.of(kept.get(0)).filter(first -> first.number() > 0).map(Segments.Segment::first);
    }

    /** One minute's counts may come in several parts. */
    public void counts(Namespace namespace, Instant since, Instant until, Consumer<Counts> visitor) {
        Instant first = since.truncatedTo(ChronoUnit.MINUTES);
        for (Segments.Segment segment : counts.between(first, until.plus(Duration.ofMinutes(1)))) {
            try (Rows rows = batch.tables()
                    .scan(
                            Table.COUNTS,
                            RowKeys.counts(segment.number(), namespace, first.toEpochMilli(), NOTHING),
                            RowKeys.counts(segment.number(), namespace, until.toEpochMilli() + 1, NOTHING))) {
                rows.forEachRemaining(row -> visitor.accept(read(row.value())));
            }
        }
    }

    private List<Readings> segments(Namespace namespace, Instant since) {
        return readings.between(since, Instant.MAX).stream()
                .map(segment -> new Readings(batch, segment.number(), namespace))
                .toList();
    }

    /** Returns by how many bytes the table grew. */
    private long count(long segment, Namespace namespace, Counts more) {
        byte[] key = RowKeys.counts(segment, namespace, more.minute.toEpochMilli(), more.tool.getBytes(UTF_8));
        byte[] before = batch.get(Table.COUNTS, key);
        Counts sum = before == null ? more : read(before).plus(more);
        byte[] row = new Packer()
                .time(sum.minute)
                .text(sum.tool)
                .counts(sum.results)
                .number(sum.bytes)
                .toArray();
        batch.put(Table.COUNTS, key, row);
        return before == null ? key.length + row.length : row.length - before.length;
    }

    private static Counts read(byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        return new Counts(in.time(), in.text(), in.counts(), in.number());
    }
}
