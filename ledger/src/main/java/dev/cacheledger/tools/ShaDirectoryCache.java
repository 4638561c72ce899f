package dev.cacheledger.tools;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.DirectoryEntry;
import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.RankedClaim;
import dev.cacheledger.rules.Resolution;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** An entry is a claim whose value is its metadata's text. So signing one text twice gives one value two signatures. */
public final class ShaDirectoryCache {
    private final Ledger ledger;
    private final ToolCache cache;

    public ShaDirectoryCache(Ledger ledger) {
        this.ledger = ledger;
        this.cache = new ToolCache(ledger, "shadir", Mode.KEEP_FIRST);
    }

    public Future<?> add(Permit.Write permit, String name, DirectoryEntry entry, Bytes signature) {
        Key key = cache.key(permit, Map.of("key", name));
        Terms defaults = ledger.settings(key.namespace()).terms(Mode.KEEP_FIRST);
        Terms terms = defaults.withAttributes(entry.attributes())
                .withAging(new Aging(defaults.aging().ttl(), entry.createdAt(), entry.expiresAt()))
                .withSignatures(List.of(new Signature(entry.text(), entry.expiresAt(), signature)));
        // The file may be kept in another shacache. Only one that is here can be lost from here.
        return isHere(permit, entry)
                .map(here -> Content.inline(entry.text().getBytes(UTF_8))
                        .with(here ? List.of(entry.blob()) : List.of(), Map.of()))
                .compose(content -> ledger.write(permit.event(new Insert(key, content, terms))));
    }

    /** Each signature has its entry's text. Expired entries are listed, last, since a client may fall back on one. */
    public Future<Optional<List<Signature>>> list(Permit.Read permit, String name) {
        LookupRequest request = cache.request(permit, Map.of("key", name), LookupRequest.Option.ALLOW_STALE);
        return ledger.serve(request, ValueFilter.ANY)
                .compose(result -> result instanceof Served served
                        ? list(permit, request, served)
                        : succeededFuture(List.<Signature>of()))
                .map(listing -> Optional.of(listing).filter(found -> !found.isEmpty()))
                .recover(ToolCache::missIfUnavailable);
    }

    private Future<List<Signature>> list(Permit.Read permit, LookupRequest request, Served served) {
        served.close();
        Resolution.Found found = served.resolution();
        List<RankedClaim> claims = Stream.concat(
                        Stream.of(found.winner()),
                        found.trace().claims().stream().filter(RankedClaim::eligible))
                .distinct()
                .toList();
        return Futures.each(
                        claims,
                        16,
                        claim -> signaturesOf(permit, claim).onSuccess(signatures -> {
                            if (!signatures.isEmpty() && claim.loss() != null) {
                                Resolution.Found other = new Resolution.Found(found.trace(), found.source(), claim);
                                ledger.observe(request, new Served(other, served.content(), served.value()));
                            }
                        }))
                .map(lists -> lists.stream().flatMap(List::stream).distinct().toList());
    }

    /** An entry that the namespace's ttl has ended is left out, since nothing in its text would tell a client so. */
    private Future<List<Signature>> signaturesOf(Permit.Read permit, RankedClaim candidate) {
        Claim.Writing latest = candidate.claim().latest();
        List<Signature> signatures = latest.signatures().stream()
                .filter(signature ->
                        signature.statement() != null && !(candidate.expired() && signature.expiresAt() == null))
                .toList();
        return signatures.isEmpty() || !latest.usesBlobs()
                ? succeededFuture(signatures)
                : isHere(
                                permit,
                                DirectoryEntry.parse(
                                        requireNonNull(signatures.get(0).statement())))
                        .map(here -> here ? signatures : List.of());
    }

    private Future<Boolean> isHere(Permit.Read permit, DirectoryEntry entry) {
        return ledger.blobs().promiseAll(List.of(BlobCache.keyOf(permit, entry.blob())));
    }
}
