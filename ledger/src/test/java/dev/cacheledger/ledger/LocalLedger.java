package dev.cacheledger.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Grants;
import dev.cacheledger.access.Permit;
import dev.cacheledger.access.Role;
import dev.cacheledger.audit.AccessTrail;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.blob.DiskReserve;
import dev.cacheledger.blob.FolderBlobStore;
import dev.cacheledger.blob.Staging;
import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.Appended;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Position;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.StateQuery;
import dev.cacheledger.query.TrailQuery;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Fold;
import dev.cacheledger.state.Trail;
import dev.cacheledger.store.ScratchTables;
import dev.cacheledger.wire.Undecodable;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** A ledger with no broker: an append goes straight into the real fold, on RocksDB, and blobs into a folder. */
public final class LocalLedger implements Partitions, AutoCloseable {
    public static final Namespace NS = new Namespace("builds");

    public final Ledger ledger;
    public final StateReader state = new StateReader(this);
    public final List<LookupResult> observed = new CopyOnWriteArrayList<>();
    /** The bytes of blobs that the disk's throttle has been asked for. */
    public final AtomicLong admitted = new AtomicLong();

    public final BlobStore store;
    public final Audit audit;
    public volatile NamespaceSettings settings = NamespaceSettings.DEFAULT;
    public volatile boolean ready = true;

    private final Vertx vertx = Vertx.vertx();
    private final Context context = vertx.getOrCreateContext();
    private final ScratchTables tables;
    private final Fold fold;
    private final Batch trailBatch;
    private final Trail trail;
    private final AccessTrail accessTrail = new AccessTrail(this::record, dropped -> {});
    private long trailOffset;

    public LocalLedger(Path folder) throws IOException {
        tables = new ScratchTables(folder);
        fold = new Fold(new Batch(tables.tables()), 0, 1, 0);
        trailBatch = new Batch(tables.tables());
        trail = new Trail(trailBatch, Duration.ofDays(1), Long.MAX_VALUE);
        audit = new Audit(state, true, () -> Future.succeededFuture(accessTrail.flush()));
        store = new FolderBlobStore(folder.resolve("blobs"));
        DiskReserve reserve = new DiskReserve(folder, 0L);
        LogWriter log = new LogWriter(
                this::append,
                this::append,
                events -> events.stream().map(this::append).toList().get(events.size() - 1),
                state,
                reserve,
                Admission.FREE);
        Admission counting = new Admission() {
            @Override
            public CompletableFuture<Boolean> event(long bytes) {
                return FREE.event(bytes);
            }

            @Override
            public CompletableFuture<Boolean> blob(long bytes) {
                admitted.addAndGet(bytes);
                return FREE.blob(bytes);
            }
        };
        Blobs blobs = new Blobs(vertx, store, new Staging(folder.resolve("staging"), reserve), counting, 1 << 20);
        ledger = new Ledger(
                namespace -> settings,
                state,
                log,
                blobs,
                RunnersUp.TAKE_OVER,
                accessTrail.and((request, result) -> observed.add(result)),
                (namespace, id) -> {});
    }

    public static Caller caller(String name, Role role) {
        return caller(Author.of(name), role);
    }

    public static Caller caller(Author author, Role role) {
        return new Caller(
                author, new Grants(Map.of(NS.name(), role)), Grants.NONE, Caller.Proof.TOKEN_OR_CERTIFICATE, null);
    }

    public static Permit.Write writer(String name) {
        return new Permit.Write(caller(name, Role.WRITE), NS, null);
    }

    /** Runs an operation on an event loop, as an adapter does, and waits for it. */
    public <T> T await(Supplier<Future<T>> operation) {
        Promise<T> done = Promise.promise();
        context.runOnContext(unused ->
                Future.succeededFuture().compose(begun -> operation.get()).onComplete(done));
        return done.future().await();
    }

    public Body body(byte[] bytes) {
        return limit -> {
            String file = vertx.fileSystem().createTempFileBlocking("body", null);
            ReadStream<Buffer> stream = vertx.fileSystem()
                    .writeFileBlocking(file, Buffer.buffer(bytes))
                    .openBlocking(file, new OpenOptions());
            vertx.fileSystem().deleteBlocking(file);
            return stream.pause();
        };
    }

    public Body body(String text) {
        return body(text.getBytes(UTF_8));
    }

    /** The value as text, or "miss". */
    public String read(Supplier<Future<Optional<Served>>> lookup) {
        return await(() -> lookup.get()
                .compose(found -> found.isEmpty()
                        ? Future.succeededFuture("miss")
                        : ledger.blobs().read(found.get(), 1 << 20).map(bytes -> new String(bytes, UTF_8))));
    }

    @Override
    public int count() {
        return 1;
    }

    @Override
    public <R> CompletableFuture<R> ask(int partition, Position position, Query<R> query) {
        return ready
                ? CompletableFuture.completedFuture(
                        query instanceof TrailQuery<R> reads
                                ? reads.answer(trail)
                                : ((StateQuery<R>) query).answer(fold.view()))
                : CompletableFuture.failedFuture(new Unavailable("not ready"));
    }

    @Override
    public void close() throws IOException {
        vertx.close().await();
        tables.close();
    }

    private synchronized CompletableFuture<?> record(Access access) {
        trail.add(access, trailOffset++);
        trailBatch.commit();
        return CompletableFuture.completedFuture(true);
    }

    private synchronized CompletableFuture<Appended> append(Event event) {
        try {
            fold.apply(() -> event, Instant.now().truncatedTo(ChronoUnit.MILLIS));
            fold.commit();
        } catch (Undecodable e) {
            return CompletableFuture.failedFuture(e);
        }
        return CompletableFuture.completedFuture(
                new Appended(event.eventId(), Map.of(0, fold.view().cursor().records() - 1)));
    }
}
