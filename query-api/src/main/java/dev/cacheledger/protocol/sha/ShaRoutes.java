package dev.cacheledger.protocol.sha;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.api.DirectoryEntry;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.RankedClaim;
import dev.cacheledger.rules.Resolution;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** An entry is a claim whose value is its metadata's text. So signing one text twice gives one value two signatures. */
public final class ShaRoutes {
    private static final String DIRECTORY = "/shadir/{namespace}/{key...}";
    private static final int MAX_PAIR_BYTES = 64 * 1024;

    private final Ledger ledger;
    private final Blobs blobs;
    private final ToolCache cache;

    public ShaRoutes(Ledger ledger) {
        this.ledger = ledger;
        this.blobs = ledger.blobs();
        this.cache = new ToolCache(ledger, "shadir", Mode.KEEP_FIRST);
    }

    /** The protocol's client reads an empty body unless the connection is closed after every answer. */
    public List<Route> routes() {
        return Stream.of(
                        Route.post("/shacache/{namespace}", this::upload),
                        Route.get("/shacache/{namespace}/{key}", this::download),
                        Route.put(DIRECTORY, this::add),
                        Route.post(DIRECTORY, this::add),
                        Route.get(DIRECTORY, this::list))
                .map(route -> route.always("Connection", "close"))
                .toList();
    }

    private Future<Reply> upload(Call call) {
        return blobs.receive(
                call.body(blobs.maxBytes()),
                Digest.Algorithm.SHA512,
                blobs.maxBytes(),
                upload -> blobs.put(call.namespace(), call.author(), upload)
                        .map(Reply.text(201, upload.digest().hex())));
    }

    private Future<Reply> download(Call call) {
        return blobs.openOrMiss(blobKey(call, new Digest(Digest.Algorithm.SHA512, call.path("key"))))
                .map(blob -> blob.map(Reply::blob).orElseGet(() -> Reply.empty(404)));
    }

    private Future<Reply> add(Call call) {
        Key key = key(call);
        return call.bytes(MAX_PAIR_BYTES).compose(body -> {
            JsonNode pair = StrictJson.read(body, JsonNode.class);
            if (!pair.isArray()
                    || pair.size() != 2
                    || !pair.get(0).isTextual()
                    || !pair.get(1).isTextual()) {
                throw new BadInput(
                        "body", "must be two strings in an array: the metadata's JSON, and its signature in Base64");
            }
            DirectoryEntry entry = DirectoryEntry.parse(pair.get(0).textValue());
            Signature signature = new Signature(
                    entry.text(),
                    entry.expiresAt(),
                    Bytes.fromBase64("signature", pair.get(1).textValue()));
            Terms defaults = ledger.settings(key.namespace()).terms(Mode.KEEP_FIRST);
            Terms terms = defaults.withAttributes(entry.attributes())
                    .withAging(new Aging(defaults.aging().ttl(), entry.createdAt(), entry.expiresAt()))
                    .withSignatures(List.of(signature));
            // The file may be kept in another shacache. Only one that is here can be lost from here.
            return blobs.promiseAll(List.of(blobKey(call, entry.blob())))
                    .map(here -> Content.inline(entry.text().getBytes(UTF_8))
                            .with(here ? List.of(entry.blob()) : List.of(), Map.of()))
                    .compose(content -> ledger.write(call.event(new Insert(key, content, terms))))
                    .map(Reply.empty(201));
        });
    }

    /** Expired entries are listed, last, since a client may fall back on one. */
    private Future<Reply> list(Call call) {
        LookupRequest question = LookupRequest.plain(
                        key(call), call.author(), "shadir", ledger.settings(call.namespace()))
                .allowingStale();
        return cache.get(question, ValueFilter.ANY, served -> {
            served.close();
            Resolution found = served.resolution();
            List<RankedClaim> claims = Stream.concat(
                            Stream.ofNullable(found.winner()),
                            found.claims().stream().filter(RankedClaim::eligible))
                    .distinct()
                    .toList();
            return Futures.each(
                            claims,
                            16,
                            candidate -> pairsOf(call, candidate).onSuccess(pairs -> {
                                if (!pairs.isEmpty() && candidate.loss() != null) {
                                    ledger.alsoServed(
                                            question, new Served(found.withWinner(candidate), served.content(), null));
                                }
                            }))
                    .map(pairs ->
                            pairs.stream().flatMap(List::stream).distinct().toList())
                    .map(listing -> listing.isEmpty() ? Reply.empty(404) : Reply.json(listing));
        });
    }

    /** An entry that the namespace's ttl has ended is left out, since nothing in its text would tell a client so. */
    private Future<List<List<Object>>> pairsOf(Call call, RankedClaim candidate) {
        Claim claim = candidate.claim();
        List<Signature> signatures = claim.latest().signatures().stream()
                .filter(signature ->
                        signature.statement() != null && !(candidate.expired() && signature.expiresAt() == null))
                .toList();
        List<List<Object>> pairs = signatures.stream()
                .map(s -> List.<Object>of(requireNonNull(s.statement()), s.bytes()))
                .toList();
        if (pairs.isEmpty() || !claim.latest().usesBlobs()) {
            return succeededFuture(pairs);
        }
        Digest file = DirectoryEntry.parse(requireNonNull(signatures.get(0).statement()))
                .blob();
        return blobs.promiseAll(List.of(blobKey(call, file))).map(here -> here ? pairs : List.of());
    }

    private Key key(Call call) {
        return cache.key(call, Map.of("key", call.path("key")));
    }

    private static BlobKey blobKey(Call call, Digest digest) {
        return new BlobKey(call.namespace(), call.author().scope(), digest);
    }
}
