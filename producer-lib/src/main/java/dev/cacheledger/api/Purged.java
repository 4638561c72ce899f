package dev.cacheledger.api;

import java.time.Instant;
import dev.cacheledger.model.Outcome;
/**
 * What a purge did.
 *
 * @param blobs how many it deleted
 * @param inline how many of the values are in the log itself; they are never served again, but stay on its disks
 */
public record Purged(Outcome outcome, Instant time, long blobs, long inline) {}
