package dev.cacheledger.protocol.bazel;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.model.Digest;
import io.vertx.core.Future;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Blobs by their own hash. */
final class Cas {
    private static final Digest EMPTY_BLAKE3 =
            Digest.ofHex("hash", "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262");
    private static final Set<Digest> EMPTY = Stream.concat(
                    Stream.of(EMPTY_BLAKE3),
                    Stream.of(Digest.Algorithm.values()).map(algorithm -> algorithm.of(new byte[0])))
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
        BlobKey key = new BlobKey(call.namespace(), call.author().scope(), digest);
        return Zstd.receive(
                call,
                blobs,
                digest.algorithm(),
                blobs.maxBytes(),
                upload -> (upload.size() == 0 && isEmpty(digest) ? succeededFuture() : blobs.put(key, upload))
                        .map(Reply.empty(200)));
    }
}
