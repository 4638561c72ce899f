package dev.cacheledger.state;

/** The order of a scan. */
public enum Direction {
    FORWARD,
    BACKWARD
}
