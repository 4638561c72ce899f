package dev.cacheledger.state;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.Times;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * How far a partition has been folded.
 *
 * @param records all records but those of housekeeping, which makes it the last one's sequence
 * @param skipped those of them that could not be applied
 * @param time the latest append time of any record
 */
public record Cursor(long records, long skipped, Instant time, Horizon horizon) {
    static final Cursor START = new Cursor(0, 0, Instant.EPOCH, Horizon.NONE);

    public Cursor {
        // A node of release 0.1 sends none.
        horizon = requireNonNullElse(horizon, Horizon.NONE);
    }

    /** A ledger's horizon, which is the latest of its partitions'. */
    public static Optional<Instant> horizonOf(List<Cursor> partitions) {
        return partitions.stream()
                .flatMap(cursor -> Stream.ofNullable(cursor.horizon.time()))
                .max(Comparator.naturalOrder());
    }

    Cursor after(Instant appendTime) {
        return new Cursor(records + 1, skipped, Times.later(time, appendTime), horizon);
    }

    Cursor afterSkipping(Instant appendTime) {
        return new Cursor(records + 1, skipped + 1, Times.later(time, appendTime), horizon);
    }

    Cursor at(Instant appendTime) {
        return new Cursor(records, skipped, Times.later(time, appendTime), horizon);
    }

    Cursor with(Horizon next) {
        return new Cursor(records, skipped, time, next);
    }

    byte[] toBytes() {
        return horizon.write(new Packer().number(records).number(skipped).time(time))
                .toArray();
    }

    public static Cursor read(TableReader tables) {
        byte[] bytes = tables.get(Table.CURSOR, RowKeys.cursor());
        if (bytes == null) {
            return START;
        }
        Unpacker in = new Unpacker(bytes);
        return new Cursor(in.number(), in.number(), in.time(), Horizon.read(in));
    }
}
