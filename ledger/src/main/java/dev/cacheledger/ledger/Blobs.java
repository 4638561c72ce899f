package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import com.github.luben.zstd.ZstdIOException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.cacheledger.blob.BlobInfo;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.blob.Staging;
import dev.cacheledger.blob.StoreUnavailable;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.blob.Usage;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IOFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The blob store, for event loops. A scope's blobs are its own, and it reads the unscoped ones as well. */
public final class Blobs {
    private static final Logger LOG = LoggerFactory.getLogger(Blobs.class);
    /** A window of 32 MiB, which is more than any level short of {@code --ultra} asks a reader to hold. */
    public static final int MAX_ZSTD_WINDOW_LOG = 25;

    private static final int THREADS = 16;
    private static final int WORKERS_PER_LIST = 4;
    private static final int MIN_SHARE = 128;
    private static final long MINUTE_NANOS = TimeUnit.MINUTES.toNanos(1);

    final BlobStore store;
    final Staging staging;
    final Admission admission;
    private final long maxBytes;
    private final WorkerExecutor workers;
    private final AtomicLong nextWarning = new AtomicLong(System.nanoTime());
    private final Costly<Usage> usage;

    /** {@code maxBytes} is the size of the largest value. */
    public Blobs(Vertx vertx, BlobStore store, Staging staging, Admission admission, long maxBytes) {
        this.admission = admission;
        this.store = store;
        this.usage = new Costly<>(store::usage);
        this.staging = staging;
        this.maxBytes = maxBytes;
        this.workers = vertx.createSharedWorkerExecutor("cacheledger-blobs", THREADS, 1, TimeUnit.HOURS);
    }

    public long maxBytes() {
        return maxBytes;
    }

    /** Takes in a value, named by its SHA-256, and lends the finished upload to {@code use}. */
    public <T> Future<T> receive(Body body, Function<Upload, Future<T>> use) {
        return receive(body, Digest.Algorithm.SHA256, maxBytes, use);
    }

    /** Takes in a body, unpacked if need be. Whatever happens, no temporary file is left. */
    public <T> Future<T> receive(Body body, Digest.Algorithm algorithm, long limit, Function<Upload, Future<T>> use) {
        ReadStream<Buffer> stream = body.open(limit);
        Upload upload = staging.begin(algorithm);
        return new UploadWriter(this, upload, limit, stream)
                .drain()
                .compose(unused -> body instanceof Body.Zstd
                        ? receive(
                                algorithm,
                                plain -> unpack(upload, plain, limit),
                                plain -> admitGrowth(upload, plain).compose(admitted -> use.apply(plain)))
                        : use.apply(upload))
                .eventually(() -> discard(upload));
    }

    /** Likewise, for bytes that the server makes itself. {@code filling} writes them, and may block. */
    public <T> Future<T> receive(
            Digest.Algorithm algorithm, IOConsumer<Upload> filling, Function<Upload, Future<T>> use) {
        Upload upload = staging.begin(algorithm);
        return blocking(() -> {
                    filling.accept(upload);
                    return upload;
                })
                .compose(use)
                .eventually(() -> discard(upload));
    }

    /** Only the packed bytes were admitted as they arrived. {@link #put} admits a short blob whole. */
    private Future<Boolean> admitGrowth(Upload packed, Upload plain) {
        return plain.fitsInMemory(0)
                ? succeededFuture(true)
                : Futures.here(admission.blob(
                        plain.size() - (packed.fitsInMemory(0) ? 0 : Math.min(packed.size(), plain.size()))));
    }

    /** Makes an upload fit for an insert: inline if it is short enough, else durable in the store. */
    public Future<Content> keep(Namespace namespace, Author author, Upload upload, int inlineBytes) {
        if (inlineBytes > 0 && upload.size() <= inlineBytes) {
            return succeededFuture(
                    new Content(upload.digest(), upload.size(), Bytes.of(upload.bytes()), List.of(), Map.of()));
        }
        return put(new BlobKey(namespace, author.scope(), upload.digest()), upload)
                .map(Content.blob(upload.digest(), upload.size()));
    }

    /** Stores an upload under a key whose digest must be a hash of it. */
    public Future<Void> put(BlobKey key, Upload upload) {
        // A longer one was admitted as it arrived.
        return Futures.here(admission.blob(upload.fitsInMemory(0) ? upload.size() : 0))
                .compose(admitted -> blocking(() -> {
                    if (!upload.matches(key.digest())) {
                        throw new BadInput(
                                "hash",
                                "the body's is " + upload.digest().hex() + ", not "
                                        + key.digest().hex());
                    }
                    store.put(key, upload);
                    return upload;
                }))
                .mapEmpty();
    }

    public Future<Optional<Value>> open(BlobKey key) {

        try {
            Optional<Value> value = store.readAtOnce(key).map(Value.InMemory::new);
            if (value.isEmpty()) {
                value = store.openAtOnce(key).map(Value.InBlob::new);
            }
            return value.isPresent()
                    ? succeededFuture(value)
                    : blocking(() -> ofEither(key, store::open).map(Value.InBlob::new));
        } catch (IOException e) {
            return Future.failedFuture(e);
        }
    }

    /** Reads a value that was served, of at most {@code limit} bytes, into memory, and closes it. */
    public Future<byte[]> read(Served served, int limit) {
        return served.value() instanceof Value.InMemory inline
                ? succeededFuture(inline.bytes().toArray())
                : blocking(() -> {
                    try (served) {
                        if (served.content().size() > limit) {
                            throw Refusal.tooLarge("the value", limit);
                        }
                        return served.value().stream().readAllBytes();
                    }
                });
    }

    /** What is known of each of these blobs. Those that are there are safe for the grace time. */
    public Future<List<Optional<BlobInfo>>> promiseEach(List<BlobKey> keys) {
        return inShares(keys, share -> ClaimBlobs.ofEither(share, store::promiseEach));
    }

    /** The bytes of each blob that is there, with the size at its place in {@code sizes}. */
    public Future<List<Optional<byte[]>>> readEach(List<BlobKey> keys, List<Long> sizes) {
        return inShares(
                IntStream.range(0, keys.size()).boxed().toList(),
                share -> store.each(share, i -> {
                    int size = Math.toIntExact(sizes.get(i));
                    return ofEither(keys.get(i), key -> store.read(key, size));
                }));
    }

    /** A long list is shared among a few workers, so that it is answered soon and leaves most of them to others. */
    private <A, R> Future<List<R>> inShares(List<A> items, IOFunction<List<A>, List<R>> work) {
        int share = Math.max(MIN_SHARE, items.size() / WORKERS_PER_LIST + 1);
        return Futures.all(IntStream.iterate(0, start -> start < items.size(), start -> start + share)
                        .mapToObj(start ->
                                blocking(() -> work.apply(items.subList(start, Math.min(items.size(), start + share)))))
                        .toList())
                .map(shares -> shares.stream().flatMap(List::stream).toList());
    }

    /** Whether all of these blobs are there. Those that are, are safe for the grace time. */
    public Future<Boolean> promiseAll(List<BlobKey> keys) {
        return keys.isEmpty() ? succeededFuture(true) : blocking(() -> ClaimBlobs.hasAll(keys, store::promiseEach));
    }

    /** Without a budget, counting means listing the store, so all who ask share one count. */
    public Costly<Usage> usage() {
        return usage;
    }

    /** Runs work that touches files, off the event loop. */
    public <T> Future<T> blocking(Callable<T> work) {
        return workers.executeBlocking(work, false).recover(this::explain);
    }

    /** Gives the failure that a caller should see for one of the store. */
    public <T> Future<T> explain(Throwable failure) {
        Throwable cause = failure instanceof UncheckedIOException unchecked ? unchecked.getCause() : failure;
        return Future.failedFuture(cause instanceof StoreUnavailable ? declined(cause) : failure);
    }

    /** The cause is for the operator, so it goes to the log, at most once a minute. */
    private Unavailable declined(Throwable cause) {
        long due = nextWarning.get();
        if (System.nanoTime() - due >= 0 && nextWarning.compareAndSet(due, System.nanoTime() + MINUTE_NANOS)) {
            LOG.warn("The blob store is unavailable: {}", cause.getMessage());
        }
        return new Unavailable("the blob store is unavailable");
    }

    /** Gives how many of them there were. */
    public Future<Long> delete(Collection<BlobKey> keys) {
        return keys.isEmpty()
                ? succeededFuture(0L)
                : blocking(() -> {
                    long deleted = 0;
                    for (BlobKey key : keys) {
                        deleted += store.delete(key) ? 1 : 0;
                    }
                    return deleted;
                });
    }

    public Future<Long> deleteInEveryScope(Namespace namespace, Digest digest) {
        return blocking(() -> {
                    Set<BlobKey> copies = new HashSet<>();
                    store.list(info -> {
                        if (info.key().namespace().equals(namespace)
                                && info.key().digest().equals(digest)) {
                            copies.add(info.key());
                        }
                    });
                    return copies;
                })
                .compose(this::delete);
    }

    /** Looks for a blob in its scope, and then outside of it. */
    private static <T> Optional<T> ofEither(BlobKey key, IOFunction<BlobKey, Optional<T>> look) throws IOException {
        Optional<T> own = look.apply(key);
        return own.isPresent() || key.scope() == null ? own : look.apply(key.unscoped());
    }

    private static void unpack(Upload packed, Upload plain, long limit) throws IOException {
        try (InputStream in = new ZstdInputStreamNoFinalizer(packed.open()).setLongMax(MAX_ZSTD_WINDOW_LOG)) {
            if (!plain.copy(in, limit)) {
                throw Refusal.tooLarge("the unpacked body", limit);
            }
        } catch (ZstdIOException e) {
            throw new BadInput("body", "is not valid zstd: " + e.getMessage());
        }
    }

    private Future<Boolean> discard(Upload upload) {
        if (upload.fitsInMemory(0)) {
            return succeededFuture(true);
        }
        return blocking(() -> {
                    upload.close();
                    return true;
                })
                .onFailure(e -> LOG.warn("Could not remove a temporary file; the next start will", e));
    }
}
