package dev.cacheledger.protocol.v1;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Role;
import dev.cacheledger.api.Namespaces;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Words;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.rules.Invalidations;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The namespaces that a caller may read, and in which of them a selector matches. */
final class NamespaceRoutes {
    private static final Duration SEARCH_TIME_LIMIT = Duration.ofSeconds(5);
    private static final int SEARCHED_AT_ONCE = 8;
    private static final int PAGE = 100;

    private final Catalog catalog;
    private final Audit audit;

    private enum Wanted {
        /** A claim or a redirect, even a withdrawn one. */
        ANY,
        /** One that the caller's invalidation would withdraw. */
        STANDING
    }

    NamespaceRoutes(Catalog catalog, Audit audit) {
        this.catalog = catalog;
        this.audit = audit;
    }

    List<Route> routes() {
        return List.of(Route.get("/v1/namespaces", this::namespaces));
    }

    private Future<Reply> namespaces(Call call) {
        Caller caller = call.caller();
        QueryParameters query = call.query();
        Wanted wanted = query.word("search", Wanted.class);
        Search search = wanted == null ? null : new Search(wanted, query, call.author());
        return catalog.namespaces().compose(all -> {
            List<Namespace> readable =
                    all.stream().filter(name -> caller.may(name, Role.READ)).toList();
            return search == null
                    ? succeededFuture(reply(caller, readable, null))
                    : search.among(readable).map(found -> reply(caller, readable, found));
        });
    }

    private Reply reply(Caller caller, List<Namespace> readable, Namespaces.@Nullable Search found) {
        return Reply.json(new Namespaces(
                caller.author().actor(),
                caller.author().scope(),
                !caller.identified() && caller.may(null, Role.ADMIN),
                readable.stream()
                        .flatMap(name -> Stream.of(Role.ADMIN, Role.REVIEW, Role.WRITE, Role.READ)
                                .filter(role -> caller.may(name, role))
                                .limit(1)
                                .map(role -> new Namespaces.Granted(name, Words.of(role))))
                        .toList(),
                audit.keepsTrail(),
                found));
    }

    private final class Search {
        private final Wanted wanted;
        private final Author by;
        private final Selector selector;
        private final @Nullable KeyRef id;
        private final boolean wholeKey;
        private final long start = System.nanoTime();
        private final Set<Namespace> matching = ConcurrentHashMap.newKeySet();

        Search(Wanted wanted, QueryParameters query, Author by) {
            this.wanted = wanted;
            this.by = by;
            this.selector = Asked.selector(query);
            this.id = query.take("id", (field, text) -> KeyRef.parse(text));
            this.wholeKey = query.flag("wholeKey");
            query.done();
        }

        Future<Namespaces.Search> among(List<Namespace> namespaces) {
            return Futures.each(namespaces, SEARCHED_AT_ONCE, this::search)
                    .map(settled -> new Namespaces.Search(
                            namespaces.stream().filter(matching::contains).toList(), !settled.contains(false)));
        }

        /** Gives false if time ran out before it was known whether the namespace matches. */
        private Future<Boolean> search(Namespace namespace) {
            if (outOfTime()) {
                return succeededFuture(false);
            }
            return Asked.narrow(catalog, namespace, selector, wholeKey ? new Key(namespace, selector.parts()) : id)
                    .compose(narrowed ->
                            catalog.scanAll(new ScanEntries(namespace, narrowed, null, null, PAGE), entries -> {
                                Invalidate invalidate =
                                        new Invalidate(namespace, narrowed, true, false, null, List.of());
                                if (entries.stream()
                                        .anyMatch(entry ->
                                                wanted == Wanted.ANY || Invalidations.hits(invalidate, by, entry))) {
                                    matching.add(namespace);
                                }
                                return succeededFuture(!matching.contains(namespace) && !outOfTime());
                            }))
                    .map(ended -> ended || matching.contains(namespace))
                    // A shortcode names no key in most namespaces.
                    .recover(failure -> failure instanceof Refusal refusal
                            ? succeededFuture(refusal.kind() == Refusal.Kind.UNKNOWN_KEY)
                            : failedFuture(failure));
        }

        private boolean outOfTime() {
            return System.nanoTime() - start > SEARCH_TIME_LIMIT.toNanos();
        }
    }
}
