package dev.cacheledger.tools;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.blob.NoRoom;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.rules.ReadCriteria;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One tool's values, under keys with its name as their {@code tool} part. */
public record ToolCache(Ledger ledger, String tool, Mode defaultMode) {

    /** A node that cannot answer, or has no room for its copy of a blob in S3, reports a miss, since an error turns some tools' caches off. */
    public static <T> Future<Optional<T>> missIfUnavailable(Throwable failure) {
        return failure instanceof Unavailable || NoRoom.isCauseOf(failure)
                ? succeededFuture(Optional.empty())
                : failedFuture(failure);
    }

    public Key key(Permit.Read permit, Map<String, String> parts) {
        Map<String, String> all = new HashMap<>(parts);
        all.put("tool", tool);
        return new Key(permit.namespace(), all);
    }

    public LookupRequest request(Permit.Read permit, Map<String, String> parts, LookupRequest.Option... options) {
        ReadCriteria criteria = ledger.settings(permit.namespace()).criteria(permit.author());
        return LookupRequest.of(permit.namespace(), key(permit, parts).id(), permit.author(), tool, criteria, options);
    }

    public Future<Optional<Served>> get(Permit.Read permit, Map<String, String> parts, ValueFilter filter) {
        LookupRequest request = permit instanceof Permit.Probe
                ? request(permit, parts, LookupRequest.Option.PROBE)
                : request(permit, parts);
        return ledger.serve(request, filter).map(LookupResult::served).recover(ToolCache::missIfUnavailable);
    }

    /** Whether a lookup would be served. Nothing is recorded. */
    public Future<Boolean> has(Permit.Read permit, Map<String, String> parts, ValueFilter filter) {
        return ledger.peek(request(permit, parts), filter).map(result -> {
            result.served().ifPresent(Served::close);
            return result.served().isPresent();
        });
    }

    public Future<Outcome> put(Permit.Write permit, Map<String, String> parts, Body body) {
        Key key = key(permit, parts);
        return ledger.blobs().receive(body, upload -> insert(permit, key, upload, List.of(), Map.of()));
    }

    public Future<Outcome> insert(
            Permit.Write permit, Key key, Upload upload, List<Digest> needs, Map<String, String> metadata) {
        return insert(permit, key, upload, needs, metadata, null);
    }

    /** {@code lease} is the fencing token, if the key was reserved. */
    public Future<Outcome> insert(
            Permit.Write permit,
            Key key,
            Upload upload,
            List<Digest> needs,
            Map<String, String> metadata,
            @Nullable Long lease) {
        NamespaceSettings settings = ledger.settings(key.namespace());
        Terms terms = settings.terms(defaultMode).withLease(lease);
        // A keep-first insert reads its key anyway.
        return (terms.mode() == Mode.REPLACE ? ledger.checkReady(key) : succeededFuture())
                .compose(ready -> ledger.blobs().keep(key.namespace(), permit.author(), upload, settings.inlineBytes()))
                .compose(content -> ledger.write(permit.event(new Insert(key, content.with(needs, metadata), terms))))
                .map(Receipt::outcome);
    }

    public Future<?> delete(Permit.Write permit, Map<String, String> parts) {
        permit.require(ledger.settings(permit.namespace()).roleToDisplace());
        Selector selector = Selector.ANY.withId(key(permit, parts).id());
        return ledger.write(permit.event(Invalidate.of(permit.namespace(), selector, tool + " deleted it")));
    }
}
