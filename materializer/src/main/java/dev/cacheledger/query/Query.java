package dev.cacheledger.query;

/** A question for one partition, whose answer is an {@code R}. Its kind says what it is put to. */
public interface Query<R> {
    /** Whether it is a few point reads, which may run on the thread that asks. */
    default boolean quick() {
        return false;
    }
}
