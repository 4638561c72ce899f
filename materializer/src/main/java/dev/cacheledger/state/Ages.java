package dev.cacheledger.state;

import dev.cacheledger.event.Insert;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Times;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import java.time.Instant;
import java.util.stream.LongStream;

/** Weighs a partition's rows by how long ago they were last of use, to find the horizon that leaves a given share. */
public final class Ages {

    /** Each bucket reaches this much further back than the one before, and the last reaches beyond a century. */
    private static final double STEP = Math.log(1.005);

    private static final int BUCKETS = 6000;

    /** About what an event's keys and its row in the timeline take, and what an entry's keys and index rows do. */
    private static final int OVERHEAD_BYTES = 100;

    private final long[] weights = new long[BUCKETS];
    private final Instant now;

    /** Reads every key. */
    public Ages(View view) {
        this.now = view.cursor().time();
        try (KeyWalk walk = new KeyWalk(view.tables(), null)) {
            for (KeyPlace key = walk.nextKey(); key != null; key = walk.nextKey()) {
                weigh(key.namespace(), walk);
            }
        }
        try (Rows rules = view.tables().scan(Table.RULES)) {
            rules.forEachRemaining(row -> add(HistoryRow.timeIn(row.value()), row.value().length + OVERHEAD_BYTES));
        }
    }

    /** The earliest horizon after which at most {@code share} of the weight is left. */
    public Instant horizonLeaving(double share) {
        double room = share * LongStream.of(weights).sum();
        int bucket = 0;
        while (bucket < BUCKETS - 1 && weights[bucket] <= room) {
            room -= weights[bucket++];
        }
        // One past the newest time in the first bucket that does not fit.
        long age = (long) Math.ceil(Math.expm1(bucket * STEP));
        return Instant.ofEpochMilli(Math.max(0, now.toEpochMilli() - age + 1));
    }

    /** A key's last event stays for as long as its entry does. */
    private void weigh(Namespace namespace, KeyWalk walk) {
        Row first = walk.nextRow();
        if (first == null) {
            return;
        }
        byte[] last = first.value();
        for (Row row = walk.nextRow(); row != null; row = walk.nextRow()) {
            HistoryRow earlier = HistoryRow.fromBytes(last);
            long value = earlier.outcome() != Outcome.DUPLICATE
                            && earlier.logged().event().change() instanceof Insert insert
                    ? inline(insert.content().size())
                    : 0;
            add(earlier.logged().time(), last.length + OVERHEAD_BYTES + value);
            last = row.value();
        }
        Instant used = Times.later(HistoryRow.timeIn(last), walk.used());
        byte[] stored = walk.entry();
        add(used, last.length + OVERHEAD_BYTES);
        if (stored != null) {
            Entry entry = EntryFormat.read(namespace, stored);
            long values = entry.claims().stream()
                    .filter(claim -> !claim.latest().usesBlobs())
                    .mapToLong(Claim::size)
                    .sum();
            add(Horizon.isPinned(entry, now) ? now : used, stored.length + OVERHEAD_BYTES + values);
        }
    }

    private static long inline(long size) {
        return size <= Limits.INLINE_BYTES ? size : 0;
    }

    private void add(Instant time, long bytes) {
        long age = Math.max(0, now.toEpochMilli() - time.toEpochMilli());
        weights[Math.min(BUCKETS - 1, (int) (Math.log1p((double) age) / STEP))] += bytes;
    }
}
