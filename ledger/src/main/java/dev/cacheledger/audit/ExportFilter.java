package dev.cacheledger.audit;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Which events an export keeps. A purge is kept whatever its time or actor, so that no export brings a value back.
 *
 * @param namespace null for all
 */
public record ExportFilter(
        @Nullable Namespace namespace,
        @Nullable Instant until,
        @Nullable String withoutWriter) {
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
        return withoutWriter == null ? Optional.of(event) : unconditional(event, outcomeOf);
    }

    /** Without one writer's events, leases and expectations would come out otherwise. So each keeps the result it had. */
    private static Optional<Event> unconditional(Event event, Function<Event, Outcome> outcomeOf) {
        return switch (event.change().kind()) {
            case INSERT -> {
                Insert insert = (Insert) event.change();
                Insert plain = new Insert(
                        insert.key(),
                        insert.content(),
                        insert.terms().withLease(null).withExpect(null));
                yield Optional.of(new Event(event.eventId(), event.author(), plain, event.importedTime()))
                        .filter(unused ->
                                plain.equals(insert) || !outcomeOf.apply(event).refusesInsert());
            }
            case LEASE -> Optional.empty();
            case INVALIDATE, REVIEWED, REDIRECT, EVICT, SIGN -> Optional.of(event);
        };
    }
}
