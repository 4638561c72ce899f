package dev.cacheledger.producer;

import java.util.Map;

/** Where an event stands in the log: its offset in one partition, or for a range selector, in each of them. */
public record Appended(String eventId, Map<Integer, Long> offsets) {}
