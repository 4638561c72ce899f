package dev.cacheledger.ledger;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Shortcode;
import dev.cacheledger.model.Text;
import dev.cacheledger.query.FindKeys;
import dev.cacheledger.query.FindNewest;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.ReadHistory;
import dev.cacheledger.query.ReadNamespaces;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.Flattening;
import dev.cacheledger.state.PrefixIndex;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds keys, and reads their records. Nothing here hands out a value. */
public record Catalog(StateReader state) {

    public Future<KeyId> idOf(Namespace namespace, KeyRef ref) {
        return ref instanceof KeyId id
                ? succeededFuture(id)
                : keyOf(namespace, ref).map(Key::id);
    }

    /** Narrows a selector to the key that {@code ref} names, if it names one. */
    public Future<Selector> narrow(Namespace namespace, Selector selector, @Nullable KeyRef ref) {
        return ref == null ? succeededFuture(selector) : idOf(namespace, ref).map(selector::withId);
    }

    /** The parts of a key that was named without them, which the ledger must have seen. */
    public Future<Key> keyOf(Namespace namespace, KeyRef ref) {
        if (ref instanceof Key key) {
            return succeededFuture(key);
        } else if (ref instanceof KeyId id) {
            return entry(namespace, id)
                    .map(entry ->
                            entry.orElseThrow(() -> unknown(namespace, ref)).key());
        }
        Shortcode code = (Shortcode) ref;
        return keysUnder(namespace, List.of(code.prefix())).map(keys -> only(namespace, code, keys));
    }

    public Future<Optional<Entry>> entry(Namespace namespace, KeyId id) {
        return state.entry(namespace, id);
    }

    /** The shortcodes of any number of keys, from one query to each partition. */
    public Future<Map<KeyId, Shortcode>> shortcodes(Namespace namespace, Collection<Key> keys) {
        if (keys.isEmpty()) {
            return succeededFuture(Map.of());
        }
        return keysUnder(
                        namespace,
                        keys.stream().map(Catalog::shortest).distinct().toList())
                .map(found -> {
                    Map<String, List<Key>> neighbours =
                            found.stream().collect(Collectors.groupingBy(Catalog::shortest));
                    Map<KeyId, Shortcode> codes = new HashMap<>();
                    keys.forEach(key ->
                            codes.put(key.id(), Shortcode.of(key, neighbours.getOrDefault(shortest(key), List.of()))));
                    return codes;
                });
    }

    public Future<ScanEntries.Page> scan(ScanEntries scan) {
        return state.askAll(scan).map(pages -> ScanEntries.Page.merge(pages, scan.limit()));
    }

    /**
     * Hands every page of a scan to {@code visitor}, whose answer says whether to go on.
     *
     * @return whether the end was reached
     */
    public Future<Boolean> scanAll(ScanEntries scan, Function<List<Entry>, Future<Boolean>> visitor) {
        AtomicReference<ScanEntries> rest = new AtomicReference<>(scan);
        return Futures.repeat(() -> scan(requireNonNull(rest.get())).compose(page -> {
                    rest.set(page.next() == null ? null : scan.resumingAfter(page.next()));
                    return visitor.apply(page.entries()).map(goOn -> goOn && page.next() != null);
                }))
                .map(unused -> rest.get() == null);
    }

    /** The {@code key} parts of the newest live entries under a prefix, the newest first. */
    public Future<List<String>> newest(PrefixIndex index, String prefix, int limit) {
        return state.askAll(new FindNewest(index, prefix, Instant.now(), limit))
                .map(lists -> lists.stream()
                        .flatMap(List::stream)
                        .sorted(PrefixIndex.Match.NEWEST_FIRST)
                        .limit(limit)
                        .map(PrefixIndex.Match::key)
                        .toList());
    }

    public Future<List<Namespace>> namespaces() {
        return state.askAll(new ReadNamespaces())
                .map(lists -> lists.stream()
                        .flatMap(List::stream)
                        .distinct()
                        .sorted(Comparator.comparing(Namespace::name))
                        .toList());
    }

    public Future<ReadHistory.Page> history(Namespace namespace, KeyId id, long after, int limit) {
        return state.ask(id, new ReadHistory(namespace, id, after, limit));
    }

    /** The time before which a key's history may have been cut. */
    public Future<Optional<Instant>> horizon(KeyId id) {
        return state.ask(id, new ReadCursor())
                .map(cursor -> Optional.ofNullable(cursor.horizon().time()));
    }

    /** Refuses a read of the past that is before the horizon. With null, the read is of the present. */
    public Future<?> requireKept(@Nullable Instant at) {
        return at == null
                ? succeededFuture()
                : state.horizon()
                        .compose(horizon -> horizon.filter(at::isBefore).isPresent()
                                ? failedFuture(Refusal.beforeHorizon(at, horizon.get()))
                                : succeededFuture());
    }

    /** The redirect to append in place of the one asked for. */
    public Future<Redirect> flatten(Redirect asked, Author author) {
        return flatten(asked.namespace(), new Flattening(asked, author.scope()));
    }

    private Future<Redirect> flatten(Namespace namespace, Flattening flattening) {
        return entry(namespace, flattening.next()).compose(entry -> {
            Redirect flat = flattening.visit(entry.orElse(null));
            return flat != null ? succeededFuture(flat) : flatten(namespace, flattening);
        });
    }

    /** The keys whose ids start with any of some hex prefixes, none shorter than a shortcode's. */
    public Future<List<Key>> keysUnder(Namespace namespace, List<String> prefixes) {
        return state.askAll(new FindKeys(namespace, prefixes))
                .map(lists -> lists.stream().flatMap(List::stream).toList());
    }

    private static String shortest(Key key) {
        return key.id().hex().substring(0, Shortcode.MIN_DIGITS);
    }

    private static Key only(Namespace namespace, Shortcode code, List<Key> keys) {
        List<Key> matching = keys.stream().filter(code::matches).toList();
        if (matching.size() > 1) {
            List<String> candidates = matching.stream()
                    .map(key -> Shortcode.of(key, matching).toString())
                    .sorted()
                    .toList();
            throw new Refusal(
                    Refusal.Kind.AMBIGUOUS_KEY,
                    "the shortcode " + Text.quote(code.toString()) + " is ambiguous; use one of "
                            + String.join(", ", candidates),
                    candidates);
        }
        return matching.stream().findFirst().orElseThrow(() -> unknown(namespace, code));
    }

    private static Refusal unknown(Namespace namespace, KeyRef ref) {
        return new Refusal(
                Refusal.Kind.UNKNOWN_KEY, "the namespace " + namespace + " has no key " + Text.quote(ref.toString()));
    }
}
