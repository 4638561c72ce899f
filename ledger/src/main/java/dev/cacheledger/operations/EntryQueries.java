package dev.cacheledger.operations;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Entries;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.Events;
import dev.cacheledger.api.KeyRequest;
import dev.cacheledger.api.LookupsRequest;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.IndexTerm;
import io.vertx.core.Future;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Describing entries: one, many, a list, and a key's history. */
public record EntryQueries(Ledger ledger) {
    /** The entries that a list can be kept to. */
    public enum Only {
        CONFLICTS,
        ALERTS
    }

    public Future<EntryView> entry(Permit.Read permit, KeyRef key, LookupOptions options) {
        return new EntryViews(ledger).describe(permit, List.of(key), options).map(views -> views.get(0));
    }

    public Future<Entries> list(Permit.Read permit, Listing listing, @Nullable Only only, LookupOptions options) {
        IndexTerm mark = only == null ? null : only == Only.ALERTS ? IndexTerm.INVESTIGATE : IndexTerm.CONTESTED;
        KeyId after = listing.next() == null ? null : Cursors.id(listing.next());
        return ledger.catalog()
                .narrow(permit.namespace(), listing.selector(), listing.id())
                .compose(selector -> ledger.catalog()
                        .scan(new ScanEntries(permit.namespace(), selector, mark, after, listing.limit())))
                .compose(page -> new EntryViews(ledger)
                        .describe(
                                permit, page.entries().stream().map(Entry::key).toList(), options)
                        .map(views -> new Entries(
                                views, page.next() == null ? null : page.next().hex())));
    }

    public Future<Entries> lookUp(Permit.Read permit, LookupsRequest request, LookupOptions options) {
        return new EntryViews(ledger)
                .describe(permit, keys(permit, request), options)
                .map(views -> new Entries(views, null));
    }

    public Future<Entries> lookUpWithValues(Permit.Read permit, LookupsRequest request, LookupOptions options) {
        return new EntryViews(ledger)
                .describeWithValues(permit, keys(permit, request), options)
                .map(views -> new Entries(views, null));
    }

    public Future<Events> history(Permit.Read permit, KeyRef key, long after, int limit) {
        return ledger.catalog()
                .idOf(permit.namespace(), key)
                .compose(id -> ledger.catalog()
                        .history(permit.namespace(), id, after, limit)
                        .compose(page -> ledger.catalog()
                                .horizon(id)
                                .map(horizon -> new Events(
                                        page.events().stream()
                                                .map(EventViews::of)
                                                .toList(),
                                        Objects.toString(page.next(), null),
                                        null,
                                        horizon.orElse(null)))));
    }

    private static List<KeyRef> keys(Permit.Read permit, LookupsRequest request) {
        List<KeyRequest> keys = BadInput.ifMissing("keys", request.keys());
        if (keys.size() > LookupsRequest.MAX_KEYS) {
            throw new BadInput("keys", keys.size() + " were given; the limit is " + LookupsRequest.MAX_KEYS);
        }
        return IntStream.range(0, keys.size())
                .mapToObj(i ->
                        BadInput.ifMissing("keys[" + i + "]", keys.get(i)).in(permit.namespace(), "keys[" + i + "]"))
                .toList();
    }
}
