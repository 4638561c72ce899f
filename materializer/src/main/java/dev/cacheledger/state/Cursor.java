package dev.cacheledger.state;

import java.time.Instant;

/**
 * How far a partition has been folded.
 *
 * @param records all records, which makes it the last one's sequence
 * @param skipped those of them that could not be applied
 * @param time the latest append time among them
 */
public record Cursor(long records, long skipped, Instant time) {
    static final Cursor START = new Cursor(0, 0, Instant.EPOCH);

    Cursor after(Instant appendTime) {
        return new Cursor(records + 1, skipped, appendTime.isAfter(time) ? appendTime : time);
    }

    Cursor afterSkipping(Instant appendTime) {
        return new Cursor(records + 1, skipped + 1, after(appendTime).time);
    }

    byte[] toBytes() {
        return new Packer().number(records).number(skipped).time(time).toArray();
    }

    static Cursor fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        return new Cursor(in.number(), in.number(), in.time());
    }
}
