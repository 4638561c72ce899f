package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Namespace;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** One partition of the access trail: its {@link Readings}, and their counts by the minute. */
public final class Trail {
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
    private final Segments readings;
    private final Segments counts;

    public Trail(Batch batch, Duration retention, long maxBytes) {
        this.batch = batch;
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

    /** Visits at least those decisions, of a span of time, that served a claim of the selector's id, run, writer or digest. */
    public void records(Namespace namespace, Instant since, Instant until, Selector claims, Consumer<Access> visitor) {
        readings.between(since, until)
                .forEach(segment -> new Readings(batch, segment.number(), namespace).find(claims, visitor));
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

    /** Returns by how many bytes the table grew. */
    private long count(long segment, Namespace namespace, Counts more) {
        byte[] key = RowKeys.counts(segment, namespace, more.minute.toEpochMilli(), more.tool.getBytes(UTF_8));
        byte[] before = batch.get(Table.COUNTS, key);
        Counts sum = before == null ? more : read(before).plus(more);
        byte[] row = new Packer()
                .time(sum.minute)
                .text(sum.tool)
                .list(
                        sum.results.entrySet(),
                        (out, result) -> out.text(result.getKey()).number(result.getValue()))
                .number(sum.bytes)
                .toArray();
        batch.put(Table.COUNTS, key, row);
        return before == null ? key.length + row.length : row.length - before.length;
    }

    private static Counts read(byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        return new Counts(
                in.time(),
                in.text(),
                in.list(unused -> Map.entry(in.text(), in.number())).stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)),
                in.number());
    }
}
