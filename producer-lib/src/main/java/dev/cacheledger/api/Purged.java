package dev.cacheledger.api;

import dev.cacheledger.model.Outcome;
import java.time.Instant;

/**
 * What a purge did.
 *
 * @param blobs how many it deleted
 * @param inline how many of the values are in the log itself; they are never served again, but stay on its disks
 */
public record Purged(Outcome outcome, Instant time, long blobs, long inline) {}
