package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Decision;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Undecodable;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * One partition of the access trail. Its records are stored whole, by namespace and time, and counted by the
 * minute. An index by reader would cost more than the lookups that it records; a search scans a span of time instead.
 */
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

    private final Batch batch;

    public Trail(Batch batch) {
        this.batch = batch;
    }

    /** Readers see it once the batch is committed. {@code offset} only keeps rows apart. */
    public void add(Access access, long offset) {
        ByteArrayOutputStream avro = new ByteArrayOutputStream();
        avro.write(Subject.ACCESS.versions().size());
        Subject.ACCESS.write(access, avro);
        batch.put(
                Table.TRAIL,
                RowKeys.timed(access.namespace(), access.time().toEpochMilli(), RowKeys.sequence(offset)),
                avro.toByteArray());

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
        results.forEach((tool, counted) ->
                count(access.namespace(), new Counts(minute, tool, counted, bytes.getOrDefault(tool, 0L))));
    }

    /** Deletes the minutes before that of {@code cutoff}. */
    public void expire(Instant cutoff) {
        Tables tables = batch.tables();
        long millis = Math.max(0, cutoff.truncatedTo(ChronoUnit.MINUTES).toEpochMilli());
        for (Table table : List.of(Table.TRAIL, Table.COUNTS)) {
            for (Namespace namespace : RowKeys.namespaces(tables, table, Integer.MAX_VALUE)) {
                byte[] first = RowKeys.timed(namespace, 0, NOTHING);
                byte[] end = RowKeys.timed(namespace, millis, NOTHING);
                try (Tables.Rows old = tables.scan(table, first, end)) {
                    if (old.hasNext()) {
                        tables.delete(table, first, end);
                    }
                }
            }
        }
    }

    /** Visits the records of a span of time. Only those that contain {@code needle} are decoded. */
    public void records(Namespace namespace, Instant since, Instant until, byte[] needle, Consumer<Access> visitor) {
        String wanted = new String(needle, ISO_8859_1);
        rows(Table.TRAIL, namespace, since, until, row -> {
            if (new String(row.value(), ISO_8859_1).contains(wanted)) {
                try {
                    visitor.accept(
                            Subject.ACCESS.read(Subject.ACCESS.versions().get(row.value()[0] - 1), row.value(), 1));
                } catch (Undecodable e) {
                    throw new IllegalStateException("the stored trail is damaged; run `cacheledger rebuild`", e);
                }
            }
        });
    }

    public void counts(Namespace namespace, Instant since, Instant until, Consumer<Counts> visitor) {
        rows(
                Table.COUNTS,
                namespace,
                since.truncatedTo(ChronoUnit.MINUTES),
                until,
                row -> visitor.accept(read(row.value())));
    }

    private void rows(Table table, Namespace namespace, Instant since, Instant until, Consumer<Tables.Row> visitor) {
        try (Tables.Rows rows = batch.tables()
                .scan(
                        table,
                        RowKeys.timed(namespace, since.toEpochMilli(), NOTHING),
                        RowKeys.timed(namespace, until.toEpochMilli() + 1, NOTHING))) {
            rows.forEachRemaining(visitor);
        }
    }

    private void count(Namespace namespace, Counts more) {
        byte[] key = RowKeys.timed(namespace, more.minute.toEpochMilli(), more.tool.getBytes(UTF_8));
        byte[] before = batch.get(Table.COUNTS, key);
        Counts sum = before == null ? more : read(before).plus(more);
        batch.put(
                Table.COUNTS,
                key,
                new Packer()
                        .time(sum.minute)
                        .text(sum.tool)
                        .list(
                                sum.results.entrySet(),
                                (out, result) -> out.text(result.getKey()).number(result.getValue()))
                        .number(sum.bytes)
                        .toArray());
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
