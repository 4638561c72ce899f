package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.blob.Blob;
import dev.cacheledger.blob.BlobInfo;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.blob.Staging;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Resolution;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The blob store, for event loops. A scope's blobs are its own, and it reads the unscoped ones as well. */
public final class Blobs {
    private static final Logger LOG = LoggerFactory.getLogger(Blobs.class);
    private static final int THREADS = 16;

    private final BlobStore store;
    private final Staging staging;
    private final long maxBytes;
    private final WorkerExecutor workers;

    /** @param maxBytes the size of the largest value */
    public Blobs(Vertx vertx, BlobStore store, Staging staging, long maxBytes) {
        this.store = store;
        this.staging = staging;
        this.maxBytes = maxBytes;
        this.workers = vertx.createSharedWorkerExecutor("cacheledger-blobs", THREADS, 1, TimeUnit.HOURS);
    }

    public long maxBytes() {
        return maxBytes;
    }

    /** Takes in a stream, and lends the finished upload to {@code use}. Whatever happens, no temporary file is left. */
    public <T> Future<T> receive(ReadStream<Buffer> body, Digest.Algorithm algorithm, Function<Upload, Future<T>> use) {
        Upload upload = staging.begin(algorithm);
        return new Spool(this, upload, maxBytes)
                .drain(body)
                .compose(unused -> use.apply(upload))
                .eventually(() -> discard(upload));
    }

    /** Makes an upload fit for an insert: inline if it is short enough, else durable in the store. */
    public Future<Content> keep(Namespace namespace, Author author, Upload upload, int inlineBytes) {
        if (inlineBytes > 0 && upload.size() <= inlineBytes) {
            return succeededFuture(
                    new Content(upload.digest(), upload.size(), Bytes.of(upload.bytes()), List.of(), Map.of()));
        }
        return put(namespace, author, upload).map(Content.blob(upload.digest(), upload.size()));
    }

    /** Stores an upload under its own digest. */
    public Future<Void> put(Namespace namespace, Author author, Upload upload) {
        return blocking(() -> {
                    store.put(new BlobKey(namespace, author.scope(), upload.digest()), upload);
                    return upload;
                })
                .mapEmpty();
    }

    public Future<Optional<Blob>> open(BlobKey key) {
        return blocking(() -> openEither(key));
    }

    /** Opens a claim's value, if it is in a blob, provided that all of the claim's blobs are there. */
    Future<Optional<Served>> gather(Resolution resolution, Content content, boolean open) {
        Namespace namespace = requireNonNull(resolution.source()).key().namespace();
        BlobKey value = new BlobKey(
                namespace, requireNonNull(resolution.winner()).claim().scope(), content.digest());
        return blocking(() -> {
            if (!open || content.inline() != null) {
                return hasAll(value, content) ? Optional.of(new Served(resolution, content, null)) : Optional.empty();
            }
            Optional<Blob> blob = hasNeeds(value, content) ? openEither(value) : Optional.empty();
            if (blob.isPresent() && blob.get().info().size() != content.size()) {
                blob.get().close();
                return Optional.empty();
            }
            return blob.map(found -> new Served(resolution, content, found));
        });
    }

    /** Whether all of a claim's blobs are there. */
    Future<Boolean> hasAll(Namespace namespace, Claim claim, Content content) {
        return blocking(() -> hasAll(new BlobKey(namespace, claim.scope(), content.digest()), content));
    }

    /** Runs work that touches files, off the event loop. */
    public <T> Future<T> blocking(Callable<T> work) {
        return workers.executeBlocking(work, false);
    }

    private boolean hasAll(BlobKey value, Content content) throws IOException {
        return (content.inline() != null
                        || findEither(value)
                                .filter(info -> info.size() == content.size())
                                .isPresent())
                && hasNeeds(value, content);
    }

    private boolean hasNeeds(BlobKey value, Content content) throws IOException {
        for (Digest needed : content.needs()) {
            if (findEither(new BlobKey(value.namespace(), value.scope(), needed))
                    .isEmpty()) {
                return false;
            }
        }
        return true;
    }

    private Optional<BlobInfo> findEither(BlobKey key) throws IOException {
        Optional<BlobInfo> own = store.find(key);
        return own.isPresent() || key.scope() == null ? own : store.find(key.unscoped());
    }

    private Optional<Blob> openEither(BlobKey key) throws IOException {
        Optional<Blob> own = store.open(key);
        return own.isPresent() || key.scope() == null ? own : store.open(key.unscoped());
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
