package dev.cacheledger.state;

import org.jspecify.annotations.Nullable;

/**
 * The log that a partition's tables come from, and how far into it they reach. It is written with every batch.
 *
 * @param log changes whenever the topic is made anew
 * @param next the offset after the last record that was folded
 * @param checksum of that record, by which a log that has been rolled back and written again is told apart
 */
public record Checkpoint(String log, long next, long checksum) {
    /** The version of every table's format. Tables of any other are folded again. */
    public static final int FORMAT = 5;

    private static final byte[] KEY = {0};

    /** Null unless the tables are of this format. */
    public static @Nullable Checkpoint read(TableReader tables) {
        byte[] bytes = tables.get(Table.CHECKPOINT, KEY);
        if (bytes == null) {
            return null;
        }
        Unpacker in = new Unpacker(bytes);
        return in.number() == FORMAT ? new Checkpoint(in.text(), in.number(), in.number()) : null;
    }

    public void write(Batch batch) {
        batch.put(
                Table.CHECKPOINT,
                KEY,
                new Packer()
                        .number(FORMAT)
                        .text(log)
                        .number(next)
                        .number(checksum)
                        .toArray());
    }
}
