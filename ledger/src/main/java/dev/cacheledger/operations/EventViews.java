package dev.cacheledger.operations;

import dev.cacheledger.api.EventView;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Labels;
import dev.cacheledger.event.Lease;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Sign;
import dev.cacheledger.model.Words;
import dev.cacheledger.query.ReadTimeline;
import dev.cacheledger.state.HistoryRow;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Flattens each kind of event into the one document that histories and logs use. */
final class EventViews {
    private record Details(
            @Nullable Map<String, String> parts,
            @Nullable Map<String, String> attributes,
            @Nullable String action,
            @Nullable String note) {}

    private EventViews() {}

    static EventView of(HistoryRow row) {
        Event event = row.logged().event();
        Change change = event.change();
        Details details = detailsOf(change);
        Labels labels = event.author().labels();
        return new EventView(
                change.type(),
                row.logged().time(),
                event.author().actor(),
                row.outcome(),
                event.eventId(),
                event.author().run(),
                event.author().scope(),
                labels.values().isEmpty() ? null : labels.values(),
                labels.verified().isEmpty() ? null : labels.verified(),
                change.id(),
                details.parts,
                change instanceof Invalidate ? null : ReadTimeline.digestOf(change),
                details.attributes,
                change instanceof Insert insert ? insert.terms().mode() : null,
                change instanceof Invalidate invalidate ? invalidate.selector() : null,
                change instanceof Redirect redirect ? redirect.to().id() : null,
                details.action,
                details.note);
    }

    private static Details detailsOf(Change change) {
        return switch (change.kind()) {
            case INSERT ->
                new Details(
                        ((Insert) change).key().parts(),
                        ((Insert) change).terms().attributes(),
                        null,
                        null);
            case INVALIDATE ->
                new Details(null, null, ((Invalidate) change).purge() ? "purge" : null, ((Invalidate) change).reason());
            case REVIEWED ->
                new Details(null, null, ((Reviewed) change).revoke() ? "revoke" : null, ((Reviewed) change).note());
            case REDIRECT -> new Details(((Redirect) change).from().parts(), null, null, null);
            case LEASE -> {
                Lease lease = (Lease) change;
                yield new Details(lease.key().parts(), lease.attributes(), Words.of(lease.action()), null);
            }
            case SIGN -> new Details(null, ((Sign) change).attributes(), null, null);
            case EVICT -> new Details(null, null, null, null);
        };
    }
}
