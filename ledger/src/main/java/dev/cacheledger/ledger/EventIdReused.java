package dev.cacheledger.ledger;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Lease;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Text;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.Receipt;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A write that had no effect, because its actor had used its event id for another change to the same key. */
public final class EventIdReused extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient @Nullable Change first;

    private EventIdReused(Event event, @Nullable Change first) {
        super(
                "the Idempotency-Key " + Text.quote(event.eventId())
                        + " belongs to a different request, so this one had no effect; give each write its own",
                null,
                false,
                false);
        this.first = first;
    }

    /** The change that took effect under the id, if it was looked up. */
    public Optional<Change> first() {
        return Optional.ofNullable(first);
    }

    /** Throws unless {@code event} is the one that {@code receipt} is for, as far as a receipt can tell. */
    static void check(Event event, Receipt receipt) {
        if (receipt.changeHash() != Receipt.changeHashOf(event.change())) {
            throw new EventIdReused(event, null);
        }
    }

    /** Throws unless {@code event} asks for what the event with its identity among {@code applied} did. */
    static void check(Event event, List<HistoryRow> applied) {
        Bytes identity = Receipt.identityOf(event);
        for (HistoryRow row : applied) {
            Event first = row.logged().event();
            if (Receipt.identityOf(first).equals(identity)
                    && !asked(first.change()).equals(asked(event.change()))) {
                throw new EventIdReused(event, first.change());
            }
        }
    }

    /** A change without what the server decides anew for each try. */
    private static Change asked(Change change) {
        return switch (change.kind()) {
            case INSERT -> {
                Insert insert = (Insert) change;
                yield new Insert(
                        insert.key(),
                        Content.blob(insert.content().digest(), insert.content().size()),
                        insert.terms());
            }
            case LEASE -> {
                Lease lease = (Lease) change;
                Lease.Action action = lease.action() == Lease.Action.REFRESH ? Lease.Action.ACQUIRE : lease.action();
                yield new Lease(lease.key(), lease.attributes(), action, lease.ttl(), lease.token());
            }
            case INVALIDATE, REVIEWED, REDIRECT, EVICT, SIGN -> change;
        };
    }
}
