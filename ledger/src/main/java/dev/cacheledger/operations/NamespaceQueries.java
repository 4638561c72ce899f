package dev.cacheledger.operations;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Permit;
import dev.cacheledger.access.Role;
import dev.cacheledger.api.Namespaces;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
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
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The namespaces that a caller may read, and in which of them a selector matches. */
public record NamespaceQueries(Catalog catalog, Audit audit, Supplier<List<String>> warnings) {
    private static final Duration SEARCH_TIME_LIMIT = Duration.ofSeconds(5);
    private static final int SEARCHED_AT_ONCE = 8;
    private static final int PAGE = 100;

    /** What a search looks for. */
    public enum Wanted {
        /** A claim or a redirect, even a withdrawn one. */
        ANY,
        /** One that the caller's invalidation would withdraw. */
        STANDING
    }

    /**
     * A search of the namespaces.
     *
     * @param wholeKey whether the selector's parts are all of a key's
     */
    public record Sought(
            Wanted wanted, Selector selector, @Nullable KeyRef id, boolean wholeKey) {}

    public Future<Namespaces> list(Permit.AnyGrant permit, @Nullable Sought sought) {
        Caller caller = permit.caller();
        Search search = sought == null ? null : new Search(sought, permit.author());
        return catalog.namespaces().compose(all -> {
            List<Namespace> readable =
                    all.stream().filter(name -> caller.may(name, Role.READ)).toList();
            return search == null
                    ? succeededFuture(describe(caller, readable, null))
                    : search.among(readable).map(found -> describe(caller, readable, found));
        });
    }

    private Namespaces describe(Caller caller, List<Namespace> readable, Namespaces.@Nullable Search found) {
        return new Namespaces(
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
                caller.may(null, Role.ADMIN) ? warnings.get() : null,
                found);
    }

    private final class Search {
        private final Sought sought;
        private final Author by;
        private final long start = System.nanoTime();
        private final Set<Namespace> matching = ConcurrentHashMap.newKeySet();

        Search(Sought sought, Author by) {
            this.sought = sought;
            this.by = by;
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
            return catalog.narrow(
                            namespace,
                            sought.selector,
                            sought.wholeKey ? new Key(namespace, sought.selector.parts()) : sought.id)
                    .compose(narrowed ->
                            catalog.scanAll(new ScanEntries(namespace, narrowed, null, null, PAGE), entries -> {
                                Invalidate invalidate =
                                        new Invalidate(namespace, narrowed, true, false, null, List.of());
                                if (entries.stream()
                                        .anyMatch(entry -> sought.wanted == Wanted.ANY
                                                || Invalidations.hits(invalidate, by, entry))) {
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
