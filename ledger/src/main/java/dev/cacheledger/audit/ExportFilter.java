package dev.cacheledger.audit;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.Conditions;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Which events an export keeps. A purge is kept whatever its time or actor, so that no export brings a value back.
 *
 * @param namespace null for all
 * @param fromArchive whether it also has what has been forgotten
 */
public record ExportFilter(
        @Nullable Namespace namespace,
        @Nullable Instant until,
        @Nullable String withoutWriter,
        boolean fromArchive) {
    /** Whether a blob is exported even if no event names it, as those of shacache need not be. */
    boolean keepsEveryBlob() {
        return until == null && withoutWriter == null;
    }

    boolean covers(Namespace other) {
        return namespace == null || namespace.equals(other);
    }

    /** {@code outcomeOf} is asked only about inserts that had a condition. */
    Optional<Event> apply(Event event, Function<Event, Outcome> outcomeOf) {
        Change change = event.change();
        if (!covers(change.namespace())) {
            return Optional.empty();
        } else if (change instanceof Invalidate invalidate && invalidate.purge()) {
            return Optional.of(event);
        } else if ((until != null && requireNonNull(event.importedTime()).isAfter(until))
                || event.author().actor().equals(withoutWriter)) {
            return Optional.empty();
        }
        return withoutWriter == null ? Optional.of(event) : Conditions.strip(event, () -> outcomeOf.apply(event));
    }
}
