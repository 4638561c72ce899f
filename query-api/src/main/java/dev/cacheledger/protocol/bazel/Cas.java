package dev.cacheledger.protocol.bazel;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import io.vertx.core.Future;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Blobs by their own hash. */
final class Cas {
    private static final Set<Digest> EMPTY = Stream.of(Digest.Algorithm.values())
            .map(algorithm -> algorithm.of(new byte[0]))
            .collect(Collectors.toUnmodifiableSet());

    private final Blobs blobs;

    Cas(Blobs blobs) {
        this.blobs = blobs;
    }

    /** The empty blob always exists, and is never stored. */
    static boolean isEmpty(Digest digest) {
        return EMPTY.contains(digest);
    }

    Future<Reply> get(Call call, Digest digest) {
        if (isEmpty(digest)) {
            return succeededFuture(Reply.bytes(200, Reply.BINARY, new byte[0]));
        }
        boolean packed = !call.isHead() && Zstd.isAccepted(call);
        return blobs.openOrMiss(new BlobKey(call.namespace(), call.author().scope(), digest))
                .map(found -> found.map(blob -> packed ? Zstd.send(blobs, blob) : Reply.blob(blob))
                        .orElseGet(() -> Reply.empty(404))
                        .header("Vary", "Accept-Encoding"));
    }

    Future<Reply> put(Call call, Digest digest) {
        Namespace namespace = call.namespace();
        return Zstd.receive(call, blobs, digest.algorithm(), blobs.maxBytes(), upload -> {
            if (!upload.digest().equals(digest)) {
                throw new BadInput("hash", "the body's is " + upload.digest().hex() + ", not " + digest.hex());
            }
            return (isEmpty(digest) ? succeededFuture() : blobs.put(namespace, call.author(), upload))
                    .map(Reply.empty(200));
        });
    }
}
