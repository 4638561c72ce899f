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

    /** The version of every table's format. */
    private static final int FORMAT = 1;

    Cursor after(Instant appendTime) {
        return new Cursor(records + 1, skipped, appendTime.isAfter(time) ? appendTime : time);
    }

    Cursor afterSkipping(Instant appendTime) {
        return new Cursor(records + 1, skipped + 1, after(appendTime).time);
    }

    byte[] toBytes() {
        return new Packer()
                .number(FORMAT)
                .number(records)
                .number(skipped)
                .time(time)
                .toArray();
    }

    static Cursor fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        long format = in.number();
        if (format != FORMAT) {
            throw new IllegalStateException("the state has format " + format + ", and this version reads " + FORMAT
                    + "; upgrade cacheledger, or run `cacheledger rebuild`");
        }
        return new Cursor(in.number(), in.number(), in.time());
    }
}
