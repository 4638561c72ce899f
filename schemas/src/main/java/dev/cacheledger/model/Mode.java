package dev.cacheledger.model;

/** How an insert ranks against the claims before it. */
public enum Mode {
    /** The earliest claim stays the winner. */
    KEEP_FIRST,
    /** The new claim is promoted over all others. */
    REPLACE
}
