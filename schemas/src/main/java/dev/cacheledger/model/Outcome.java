package dev.cacheledger.model;

/** What an event did. Of an insert's outcomes, the first one here that applies is the one given. */
public enum Outcome {
    /** Refused: the lease has passed on, or the key was invalidated after it was granted. */
    FENCED,
    /** Refused: the value being served is not the one expected. */
    MISMATCH,
    /** No live claim had these attributes. */
    STORED,
    /** A {@code replace} insert displaced another value. */
    REPLACED,
    /** The writer had already claimed this value. The expiry is renewed. */
    DUPLICATE,
    /** Another writer had already claimed this value. */
    CONFIRMED,
    /** Another value came first. The claim is kept, and not served. */
    CONFLICT,

    APPLIED,
    /** The key has no claim of that value. */
    UNKNOWN,
    /** The redirect would lead back to its own key. */
    LOOP,

    /** The caller holds the lease. */
    GRANTED,
    /** Someone else holds the lease. */
    HELD,
    /** There is nothing to compute: the key has a live value. */
    PRESENT,
    RELEASED;

    public boolean refusesInsert() {
        return this == FENCED || this == MISMATCH;
    }
}
