package dev.cacheledger.model;

/** How a lookup ended. */
public enum Status {
    HIT,
    /** Only expired claims are left. One is served only to a reader that allows it. */
    STALE,
    MISS
}
