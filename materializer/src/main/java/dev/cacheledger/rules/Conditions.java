package dev.cacheledger.rules;

import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.model.Outcome;
import java.util.Optional;
import java.util.function.Supplier;

/** Leases and expectations would come out otherwise in a replay that lacks some events. */
public final class Conditions {
    private Conditions() {}

    /** The event in a form that keeps the result it had, or none if it added no claim. Only an insert with a condition asks for {@code outcome}. */
    public static Optional<Event> strip(Event event, Supplier<Outcome> outcome) {
        return switch (event.change().kind()) {
            case INSERT -> {
                Insert insert = (Insert) event.change();
                Insert plain = new Insert(
                        insert.key(),
                        insert.content(),
                        insert.terms().withLease(null).withExpect(null));
                yield Optional.of(new Event(event.eventId(), event.author(), plain, event.importedTime()))
                        .filter(unused -> plain.equals(insert) || !outcome.get().refusesInsert());
            }
            case LEASE -> Optional.empty();
            case INVALIDATE, REVIEWED, REDIRECT, EVICT, SIGN -> Optional.of(event);
        };
    }
}
