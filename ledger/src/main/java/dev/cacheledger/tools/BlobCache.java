package dev.cacheledger.tools;

import dev.cacheledger.access.Permit;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Value;
import dev.cacheledger.model.Digest;
import io.vertx.core.Future;
import java.util.Optional;

/** Blobs by their own hash, which need no event. */
public record BlobCache(Ledger ledger) {

    public static BlobKey keyOf(Permit.Read permit, Digest digest) {
        return new BlobKey(permit.namespace(), permit.author().scope(), digest);
    }

    public Future<Optional<Value>> get(Permit.Read permit, Digest digest) {
        return open(permit, digest).recover(ToolCache::missIfUnavailable);
    }

    /** Like {@link #get}, for a client that tries again when the store is unavailable. */
    public Future<Optional<Value>> open(Permit.Read permit, Digest digest) {
        return ledger.blobs()
                .open(keyOf(permit, digest))
                .onSuccess(found -> found.filter(unused -> !(permit instanceof Permit.Probe))
                        .ifPresent(blob -> ledger.observeBlob(permit.namespace(), permit.author(), blob.size())));
    }

    /** Stores a body under its hash, and gives that. */
    public Future<Digest> put(Permit.Write permit, Digest.Algorithm algorithm, Body body) {
        Blobs blobs = ledger.blobs();
        return blobs.receive(
                body,
                algorithm,
                blobs.maxBytes(),
                upload -> blobs.put(keyOf(permit, upload.digest()), upload).map(upload.digest()));
    }
}
