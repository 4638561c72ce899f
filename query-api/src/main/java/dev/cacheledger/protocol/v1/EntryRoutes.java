package dev.cacheledger.protocol.v1;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.Entries;
import dev.cacheledger.api.Events;
import dev.cacheledger.api.KeyRequest;
import dev.cacheledger.api.LookupsRequest;
import dev.cacheledger.event.Selector;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.IndexTerm;
import io.vertx.core.Future;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Describing entries: one, many, a list, and a key's history. */
final class EntryRoutes {
    private final Ledger ledger;
    private final Catalog catalog;
    private final Describer describer;

    EntryRoutes(Ledger ledger, Catalog catalog, Describer describer) {
        this.ledger = ledger;
        this.catalog = catalog;
        this.describer = describer;
    }

    List<Route> routes() {
        return List.of(
                Route.get(Asked.BASE + "/entry", this::entry),
                Route.get(Asked.BASE + "/entries", this::entries),
                Route.post(Asked.BASE + "/lookups", this::lookups),
                Route.get(Asked.BASE + "/history", this::history));
    }

    private Future<Reply> entry(Call call) {
        Namespace namespace = call.namespace();
        QueryParameters query = call.query();
        KeyRef key = Asked.key(namespace, query);
        Function<KeyId, LookupRequest> lookup = Asked.lookup(call, query, ledger.settings(namespace));
        query.done();
        return describer.describe(namespace, List.of(key), lookup).map(views -> Reply.json(views.get(0)));
    }

    private Future<Reply> entries(Call call) {
        Namespace namespace = call.namespace();
        QueryParameters query = call.query();
        Selector selector = Asked.selector(query);
        KeyRef id = query.take("id", (field, text) -> KeyRef.parse(text));
        Only only = query.word("only", Only.class);
        IndexTerm mark = only == null ? null : only == Only.ALERTS ? IndexTerm.INVESTIGATE : IndexTerm.CONTESTED;
        Function<KeyId, LookupRequest> lookup = Asked.lookup(call, query, ledger.settings(namespace));
        KeyId after = query.take("next", Cursors::id);
        int limit = Asked.limit(query);
        query.done();
        return Asked.narrow(catalog, namespace, selector, id)
                .compose(narrowed -> catalog.scan(new ScanEntries(namespace, narrowed, mark, after, limit)))
                .compose(page -> describer
                        .describe(
                                namespace,
                                page.entries().stream().<KeyRef>map(Entry::key).toList(),
                                lookup)
                        .map(views -> Reply.json(new Entries(
                                views, page.next() == null ? null : page.next().hex()))));
    }

    private Future<Reply> lookups(Call call) {
        Namespace namespace = call.namespace();
        QueryParameters query = call.query();
        Function<KeyId, LookupRequest> lookup = Asked.lookup(call, query, ledger.settings(namespace));
        boolean values = query.flag("values");
        query.done();
        return call.json(LookupsRequest.class)
                .map(request -> keys(namespace, request))
                .compose(keys -> values
                        ? describer.describeWithValues(namespace, keys, lookup)
                        : describer.describe(namespace, keys, lookup))
                .map(views -> Reply.json(new Entries(views, null)));
    }

    private Future<Reply> history(Call call) {
        Namespace namespace = call.namespace();
        QueryParameters query = call.query();
        KeyRef key = Asked.key(namespace, query);
        long after = requireNonNullElse(query.number("next"), 0L);
        int limit = Asked.limit(query);
        query.done();
        return catalog.idOf(namespace, key)
                .compose(id -> catalog.history(namespace, id, after, limit))
                .map(page -> Reply.json(new Events(
                        page.events().stream().map(EventViews::of).toList(),
                        Objects.toString(page.next(), null),
                        null)));
    }

    private static List<KeyRef> keys(Namespace namespace, LookupsRequest request) {
        List<KeyRequest> keys = Asked.required("keys", request.keys());
        if (keys.size() > LookupsRequest.MAX_KEYS) {
            throw new BadInput("keys", keys.size() + " were given; the limit is " + LookupsRequest.MAX_KEYS);
        }
        return IntStream.range(0, keys.size())
                .mapToObj(i -> Asked.required("keys[" + i + "]", keys.get(i)).in(namespace, "keys[" + i + "]"))
                .toList();
    }

    private enum Only {
        CONFLICTS,
        ALERTS
    }
}
