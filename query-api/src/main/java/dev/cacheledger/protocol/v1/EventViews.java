package dev.cacheledger.protocol.v1;

import dev.cacheledger.api.EventView;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Evict;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Lease;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Sign;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Words;
import dev.cacheledger.state.HistoryRow;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Flattens each kind of event into the one document that histories and logs use. */
final class EventViews {
    private @Nullable Map<String, String> parts;
    private @Nullable Digest digest;
    private @Nullable Map<String, String> attributes;
    private @Nullable Mode mode;
    private @Nullable Selector selector;
    private @Nullable KeyId to;
    private @Nullable String action;
    private @Nullable String note;

    private EventViews(Change change) {
        if (change instanceof Insert insert) {
            parts = insert.key().parts();
            digest = insert.content().digest();
            attributes = insert.terms().attributes();
            mode = insert.terms().mode();
        } else if (change instanceof Invalidate invalidate) {
            selector = invalidate.selector();
            action = invalidate.purge() ? "purge" : null;
            note = invalidate.reason();
        } else if (change instanceof Reviewed review) {
            digest = review.digest();
            action = review.revoke() ? "revoke" : null;
            note = review.note();
        } else if (change instanceof Redirect redirect) {
            parts = redirect.from().parts();
            to = redirect.to().id();
        } else if (change instanceof Lease lease) {
            parts = lease.key().parts();
            attributes = lease.attributes();
            action = Words.of(lease.action());
        } else if (change instanceof Sign sign) {
            digest = sign.digest();
            attributes = sign.attributes();
        } else if (change instanceof Evict evict) {
            digest = evict.digest();
        }
    }

    static EventView of(HistoryRow row) {
        Event event = row.logged().event();
        Author author = event.author();
        EventViews own = new EventViews(event.change());
        return new EventView(
                event.change().type(),
                row.logged().time(),
                author.actor(),
                row.outcome(),
                event.eventId(),
                author.run(),
                author.scope(),
                event.change().id(),
                own.parts,
                own.digest,
                own.attributes,
                own.mode,
                own.selector,
                own.to,
                own.action,
                own.note);
    }
}
