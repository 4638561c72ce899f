package dev.cacheledger.state;

import dev.cacheledger.model.Times;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.LongUnaryOperator;

/**
 * Divides a table of the trail into stretches that follow each other in time. A row's key starts with the number of its
 * segment, so that one deletion forgets the oldest, however many rows and index rows it has.
 */
final class Segments {
    private static final long LARGEST_BYTES = 4L << 20;

    /** What is forgotten at once is at most this part of the bytes, and of the time, that are kept. */
    private static final int FINENESS = 32;

    /** {@code number} is the offset of its first record. */
    record Segment(long number, Instant first, Instant last, long bytes) {}

    private final Batch batch;
    private final Table table;
    private final Duration retention;
    private final long maxBytes;
    private final Deque<Segment> kept;
    private long bytes;

    Segments(Batch batch, Table table, Duration retention, long maxBytes) {
        this.batch = batch;
        this.table = table;
        this.retention = retention;
        this.maxBytes = maxBytes;
        this.kept = new ArrayDeque<>(between(Instant.MIN, Instant.MAX));
        this.bytes = kept.stream().mapToLong(Segment::bytes).sum();
    }

    /** Adds a record. {@code writing} is given the number of a segment, and returns how many bytes it added to that. */
    void add(long offset, Instant time, LongUnaryOperator writing) {
        Segment open = kept.peekLast();
        boolean fits = open != null
                && open.bytes < Math.min(LARGEST_BYTES, maxBytes / FINENESS)
                && Duration.between(open.first, time).compareTo(retention.dividedBy(FINENESS)) <= 0;
        Segment before = fits ? kept.removeLast() : new Segment(offset, time, time, 0);
        long added = writing.applyAsLong(before.number);
        Segment after = new Segment(
                before.number, Times.earlier(before.first, time), Times.later(before.last, time), before.bytes + added);
        kept.addLast(after);
        bytes += added;
        batch.put(
                Table.SEGMENTS,
                keyOf(after.number),
                new Packer()
                        .time(after.first)
                        .time(after.last)
                        .number(after.bytes)
                        .toArray());
    }

    /** Forgets the oldest segments while they are past the retention, or the table is too large. The batch must be empty. */
    void expire(Instant now) {
        long end = 0;
        while (!kept.isEmpty() && (bytes > maxBytes || kept.getFirst().last.isBefore(now.minus(retention)))) {
            Segment oldest = kept.removeFirst();
            bytes -= oldest.bytes;
            end = oldest.number + 1;
            batch.delete(Table.SEGMENTS, keyOf(oldest.number));
        }
        if (end > 0) {
            batch.commit();
            batch.tables().delete(table, RowKeys.sequence(0), RowKeys.sequence(end));
        }
    }

    /** Those that have records of this span of time. Any thread may ask. */
    List<Segment> between(Instant since, Instant until) {
        List<Segment> found = new ArrayList<>();
        try (Rows rows = batch.tables().scan(Table.SEGMENTS, keyOf(0), keyOf(Long.MAX_VALUE))) {
            rows.forEachRemaining(row -> {
                Unpacker in = new Unpacker(row.value());
                Segment segment = new Segment(RowKeys.sequenceIn(row.key()), in.time(), in.time(), in.number());
                if (!segment.last.isBefore(since) && !segment.first.isAfter(until)) {
                    found.add(segment);
                }
            });
        }
        return found;
    }

    private byte[] keyOf(long number) {
        return ByteBuffer.allocate(1 + Long.BYTES)
                .put(table.tag)
                .putLong(number)
                .array();
    }
}
