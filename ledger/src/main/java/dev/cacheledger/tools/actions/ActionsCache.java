package dev.cacheledger.tools.actions;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.PrefixIndex;
import dev.cacheledger.tools.ToolCache;
import io.vertx.core.Future;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds entries as GitHub does, with a scope in place of a branch. */
public final class ActionsCache {
    private static final int MAX_KEYS = 10;
    /** Of the newest under a prefix, this many are tried, since one may turn out to have lost its blob. */
    private static final int MAX_TRIES = 8;

    /** An entry that matched, and the value that it had then. */
    public record Hit(Namespace namespace, CacheKey key, Digest digest) {}

    /** One step of a search: a key, or all that start with it, among the claims that are confined to {@code scope}. */
    private record Step(
            CacheKey key, boolean exact, @Nullable String scope) {}

    private final Ledger ledger;
    private final ToolCache cache;

    public ActionsCache(Ledger ledger) {
        this.ledger = ledger;
        this.cache = new ToolCache(ledger, PrefixIndex.TOOL, Mode.KEEP_FIRST);
    }

    /**
     * Tries each key in turn, first exactly and then as a prefix. A caller with a scope does that among its own entries before
     * it does among everyone's, unless the first key is there exactly. The trail gets one decision: the hit, or else a miss of the first key.
     */
    public Future<Optional<Hit>> find(Permit.Read permit, List<String> keys, String version) {
        // BuildKit repeats its key among the restore keys.
        List<CacheKey> wanted =
                keys.stream().distinct().map(key -> new CacheKey(key, version)).toList();
        if (wanted.isEmpty() || wanted.size() > MAX_KEYS) {
            throw new BadInput("keys", "must number from 1 to " + MAX_KEYS);
        }
        List<@Nullable String> scopes =
                Stream.of(permit.author().scope(), null).distinct().toList();
        Set<Step> steps = new LinkedHashSet<>();
        // A scope cannot save a key that everyone has, so an older entry of its own would hide that one for good.
        scopes.forEach(scope -> steps.add(new Step(wanted.get(0), true, scope)));
        for (String scope : scopes) {
            wanted.forEach(key -> Collections.addAll(steps, new Step(key, true, scope), new Step(key, false, scope)));
        }
        return first(
                        List.copyOf(steps),
                        step -> candidates(permit, step)
                                .compose(found -> first(found, key -> attempt(permit, key, step))))
                .compose(hit -> hit.isPresent()
                        ? succeededFuture(hit)
                        : cache.get(permit, wanted.get(0).parts(), ValueFilter.ANY)
                                .map(late -> late.map(served -> hitOf(permit, wanted.get(0), served))))
                .recover(ToolCache::missIfUnavailable);
    }

    /** The value of a hit, unless it has been withdrawn since. The trail has the lookup already. */
    public Future<Optional<Served>> open(Permit.Read permit, Hit hit) {
        return ledger.peek(
                        cache.request(permit, hit.key.parts()),
                        served -> succeededFuture(served.claim().digest().equals(hit.digest)))
                .map(LookupResult::served);
    }

    private Future<List<CacheKey>> candidates(Permit.Read permit, Step step) {
        String version = step.key.version();
        return step.exact
                ? succeededFuture(List.of(step.key))
                : ledger.catalog()
                        .newest(new PrefixIndex(permit.namespace(), version, step.scope), step.key.key(), MAX_TRIES)
                        .map(keys -> keys.stream()
                                .map(key -> new CacheKey(key, version))
                                .toList());
    }

    private Future<Optional<Hit>> attempt(Permit.Read permit, CacheKey key, Step step) {
        LookupRequest request = cache.request(permit, key.parts());
        return ledger.peek(
                        request,
                        served -> succeededFuture(Objects.equals(served.claim().confinement(), step.scope)))
                .map(result -> result.served().map(served -> {
                    ledger.observe(request, served);
                    return hitOf(permit, key, served);
                }));
    }

    /** Opening the value has counted as a use, which keeps it for the download. */
    private static Hit hitOf(Permit.Read permit, CacheKey key, Served served) {
        served.close();
        return new Hit(permit.namespace(), key, served.claim().digest());
    }

    private static <T> Future<Optional<Hit>> first(List<T> items, Function<T, Future<Optional<Hit>>> search) {
        return items.isEmpty()
                ? succeededFuture(Optional.empty())
                : search.apply(items.get(0))
                        .compose(hit ->
                                hit.isPresent() ? succeededFuture(hit) : first(items.subList(1, items.size()), search));
    }
}
