package dev.cacheledger.model;

/** Why a lookup missed. */
public enum Reason {
    /** Nothing was ever written. */
    ABSENT,
    INVALIDATED,
    /** The value's blobs are gone or damaged. */
    EVICTED,
    /** No claim has the attributes asked for. */
    NO_MATCH,
    /** No claim meets the reader's demands on scope, signers, writers or review. */
    UNTRUSTED,
    /** A redirect leads to a key that is absent. */
    DANGLING,
    /** Redirects lead in a circle, or on for too long. */
    LOOP
}
