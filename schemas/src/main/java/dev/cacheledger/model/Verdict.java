package dev.cacheledger.model;

/** A writer's opinion of its value. */
public enum Verdict {
    PASS,
    /** Raises an alert until someone reviews the value. */
    INVESTIGATE
}
