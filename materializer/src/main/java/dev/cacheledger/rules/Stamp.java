package dev.cacheledger.rules;

import dev.cacheledger.event.Author;
import java.time.Instant;

/** Who did something, when, and where that stands in the partition. */
public record Stamp(long sequence, Instant time, Author author) {}
