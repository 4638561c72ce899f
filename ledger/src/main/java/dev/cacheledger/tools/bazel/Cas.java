package dev.cacheledger.tools.bazel;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.blob.Usage;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.ledger.Value;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.tools.BlobCache;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Blobs under the names that a client gives them. Bazel's instances share theirs. */
public final class Cas {
    private static final Digest EMPTY_BLAKE3 =
            Digest.ofHex("hash", "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262");
    private static final Set<Digest> EMPTY = Stream.concat(
                    Stream.of(EMPTY_BLAKE3),
                    Stream.of(Digest.Algorithm.values()).map(algorithm -> algorithm.of(new byte[0])))
            .collect(Collectors.toUnmodifiableSet());

    private final Ledger ledger;
    private final Blobs blobs;
    private final BlobCache stored;

    public Cas(Ledger ledger) {
        this.ledger = ledger;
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
        return blobs.receive(body, digest.algorithm(), blobs.maxBytes(), upload -> keep(permit, digest, upload));
    }

    public Future<?> put(Permit.Write permit, SizedDigest name, Body body) {
        if (name.size() > maxBytes()) {
            throw Refusal.tooLarge("the blob", maxBytes());
        }
        // Compression can add a little.
        long limit = name.size() + name.size() / 8 + 1024;
        return blobs.receive(body, name.digest().algorithm(), limit, upload -> {
            if (upload.size() != name.size()) {
                throw new BadInput("size_bytes", "the blob's is " + upload.size() + ", not " + name.size());
            }
            return keep(permit, name.digest(), upload);
        });
    }

    /** Fails if the store is unavailable: a client that was promised the blob should try again. */
    public Future<Optional<Value>> open(Permit.Read permit, SizedDigest name) {
        return name.isEmpty()
                ? get(permit, name.digest())
                : stored.open(permit, name.digest()).map(found -> {
                    if (found.isPresent() && found.get().size() != name.size()) {
                        found.get().close();
                        return Optional.empty();
                    }
                    return found;
                });
    }

    /** Whether each blob is there. Those that are, are safe for the grace time. */
    public Future<List<Boolean>> promise(Permit.Read permit, List<SizedDigest> names) {
        return blobs.promiseEach(keysOf(permit, names))
                .map(found -> IntStream.range(0, names.size())
                        .mapToObj(i -> names.get(i).isEmpty()
                                || found.get(i)
                                        .filter(info ->
                                                info.size() == names.get(i).size())
                                        .isPresent())
                        .toList());
    }

    /** The bytes of those that are there. The caller bounds their total size. */
    public Future<Map<SizedDigest, byte[]>> read(Permit.Read permit, List<SizedDigest> names) {
        return blobs.readEach(
                        keysOf(permit, names),
                        names.stream().map(SizedDigest::size).toList())
                .map(found -> {
                    Map<SizedDigest, byte[]> all = new HashMap<>();
                    for (int i = 0; i < names.size(); i++) {
                        SizedDigest name = names.get(i);
                        (name.isEmpty() ? Optional.of(new byte[0]) : found.get(i))
                                .ifPresent(bytes -> all.put(name, bytes));
                    }
                    ledger.observeBlob(
                            permit.namespace(),
                            permit.author(),
                            all.keySet().stream().mapToLong(SizedDigest::size).sum());
                    return all;
                });
    }

    public long maxBytes() {
        return blobs.maxBytes();
    }

    /** The figures are those of the whole store. */
    public Future<Usage> usage(Permit.Read permit) {
        return Futures.here(blobs.usage().recent()).recover(blobs::explain);
    }

    private Future<Void> keep(Permit.Write permit, Digest digest, Upload upload) {
        return upload.size() == 0 && isEmpty(digest)
                ? succeededFuture()
                : blobs.put(BlobCache.keyOf(permit, digest), upload);
    }

    private static List<BlobKey> keysOf(Permit.Read permit, List<SizedDigest> names) {
        return names.stream()
                .map(name -> BlobCache.keyOf(permit, name.digest()))
                .toList();
    }
}
