package dev.cacheledger.event;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One record of the log.
 *
 * @param eventId kept across retries, so that the change takes effect at most once
 * @param importedTime the time that an imported event had in its first log
 */
public record Event(
        String eventId,
        Author author,
        Change change,
        @Nullable Instant importedTime) {
    public Event {
        Text.checkIdentifier("Idempotency-Key", eventId);
        importedTime = importedTime == null ? null : Times.checkTime("importedTime", importedTime);
    }

    /** Whether it has labels, or selects by them. Release 0.1 can read any other. */
    @Internal
    public boolean usesLabels() {
        return !author.labels().isEmpty()
                || (change instanceof Invalidate invalidate
                        && !invalidate.selector().labels().isEmpty());
    }

    /** A new event, with an id of its own. */
    public static Event of(Author author, Change change) {
        return new Event(UUID.randomUUID().toString(), author, change, null);
    }
}
