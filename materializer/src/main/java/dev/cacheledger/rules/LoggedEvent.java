package dev.cacheledger.rules;

import dev.cacheledger.event.Event;
import java.time.Instant;

/**
 * An event at its place in a partition.
 *
 * @param sequence its number among the partition's records, from 1; offsets would not do, as markers leave gaps
 */
public record LoggedEvent(long sequence, Instant time, Event event) {
    public Stamp stamp() {
        return new Stamp(sequence, time, event.author());
    }
}
