package dev.cacheledger.tools.bazel;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.blob.Usage;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Value;
import dev.cacheledger.model.Digest;
import dev.cacheledger.tools.BlobCache;
import io.vertx.core.Future;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Blobs under the names that a client gives them. Bazel's instances share theirs. */
public final class Cas {
    private static final Digest EMPTY_BLAKE3 =
            Digest.ofHex("hash", "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262");
    private static final Set<Digest> EMPTY = Stream.concat(
                    Stream.of(EMPTY_BLAKE3),
                    Stream.of(Digest.Algorithm.values()).map(algorithm -> algorithm.of(new byte[0])))
            .collect(Collectors.toUnmodifiableSet());

    private final Blobs blobs;
    private final BlobCache stored;

    public Cas(Ledger ledger) {
        this.blobs = ledger.blobs();
        this.stored = new BlobCache(ledger);
    }

    /** The empty blob always exists, and is never stored. */
    static boolean isEmpty(Digest digest) {
        return EMPTY.contains(digest);
    }

    public Future<Optional<Value>> get(Permit.Read permit, Digest digest) {
        return isEmpty(digest) ? succeededFuture(Optional.of(Value.of(new byte[0]))) : stored.get(permit, digest);
    }

    public Future<?> put(Permit.Write permit, Digest digest, Body body) {
        return blobs.receive(
                body,
                digest.algorithm(),
                blobs.maxBytes(),
                upload -> upload.size() == 0 && isEmpty(digest)
                        ? succeededFuture()
                        : blobs.put(BlobCache.keyOf(permit, digest), upload));
    }

    /** The figures are those of the whole store. */
    public Future<Usage> usage(Permit.Read permit) {
        return blobs.usage();
    }
}
