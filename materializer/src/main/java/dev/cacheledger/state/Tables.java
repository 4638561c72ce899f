package dev.cacheledger.state;

/** Tables that one thread writes, a batch at a time. */
public interface Tables extends TableReader {

    void write(Batch batch);

    /** Deletes the rows from {@code first} up to, and not including, {@code end}, even from what has been frozen. */
    void delete(Table table, byte[] first, byte[] end);

    Frozen freeze();
}
