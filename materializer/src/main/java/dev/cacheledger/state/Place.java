package dev.cacheledger.state;

import dev.cacheledger.rules.LoggedEvent;
import java.time.Instant;

/** Where an event stands in its namespace's timeline on one partition. */
public record Place(Instant time, long sequence) {
    public static final Place LAST = new Place(Instant.ofEpochMilli(Long.MAX_VALUE), Long.MAX_VALUE);

    public static Place of(LoggedEvent logged) {
        return new Place(logged.time(), logged.sequence());
    }
}
