package dev.cacheledger.wire;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Event;
import dev.cacheledger.model.Outcome;
import java.time.Instant;

/**
 * An event as the archive keeps it.
 *
 * @param event whose {@code importedTime} is the time at which it took effect
 * @param first whether its key had no history then, being new or forgotten
 */
public record ArchivedEvent(long sequence, Event event, Outcome outcome, boolean first) {

    public Instant time() {
        return requireNonNull(event.importedTime());
    }
}
