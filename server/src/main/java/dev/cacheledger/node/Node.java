package dev.cacheledger.node;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Sessions;
import dev.cacheledger.access.SignedTokens;
import dev.cacheledger.archive.EventArchive;
import dev.cacheledger.audit.AccessTrail;
import dev.cacheledger.audit.Archives;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.audit.ExportSources;
import dev.cacheledger.audit.Exporter;
import dev.cacheledger.audit.Importer;
import dev.cacheledger.audit.Verifier;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.DiskReserve;
import dev.cacheledger.blob.Staging;
import dev.cacheledger.files.FileFailures;
import dev.cacheledger.http.AcceptingTransport;
import dev.cacheledger.http.GrpcMethod;
import dev.cacheledger.http.Instruments;
import dev.cacheledger.http.RequestLog;
import dev.cacheledger.http.Route;
import dev.cacheledger.http.Server;
import dev.cacheledger.ledger.Admission;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.EvictionSearch;
import dev.cacheledger.ledger.LeaseQueue;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LogWriter;
import dev.cacheledger.ledger.RunnersUp;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.oidc.IdTokens;
import dev.cacheledger.operations.Administration;
import dev.cacheledger.operations.Proofs;
import dev.cacheledger.producer.LedgerProducer;
import dev.cacheledger.proofs.Checkpoints;
import dev.cacheledger.protocol.admin.AdminRoutes;
import dev.cacheledger.protocol.monitoring.LookupCounts;
import dev.cacheledger.protocol.monitoring.MonitoringRoutes;
import dev.cacheledger.protocol.registry.RegistryRoutes;
import dev.cacheledger.protocol.v1.ProofRoutes;
import dev.cacheledger.query.Ownership;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.runs.Cascades;
import dev.cacheledger.tools.actions.UploadParts;
import dev.cacheledger.trust.LogSigner;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Topics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.file.FileSystemOptions;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.io.function.Uncheck;
import org.apache.kafka.common.KafkaException;

/** A running server. This is where its parts are put together. */
public final class Node implements AutoCloseable {
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final Cleanup cleanup;
    private final KafkaConnection kafka;
    private final RunningFold fold;
    private final List<Route> routes = new ArrayList<>();
    private final List<GrpcMethod> methods;
    private final Reloader reloader;
    private final URI url;

    /** How many records this node has folded, of those that the log had when it started. */
    public record Progress(long done, long total) {}

    /** Returns once the node listens, which may be before it {@link #isReady is ready}. It takes over {@code data}. */
    public static Node start(NodeSettings settings, DataFolder data) {
        Cleanup cleanup = new Cleanup();
        cleanup.add(data);
        boolean started = false;
        try {
            Node node = new Node(settings, data, cleanup);
            started = true;
            return node;
        } catch (IOException e) {
            throw new CannotStart("cannot use the storage: " + FileFailures.describe(e), e);
        } catch (KafkaException | Unavailable e) {
            throw new CannotStart("cannot use Kafka: " + e.getMessage(), e);
        } finally {
            if (!started) {
                cleanup.close();
            }
        }
    }

    private Node(NodeSettings settings, DataFolder data, Cleanup cleanup) throws IOException {
        this.cleanup = cleanup;
        Ports.claim(settings.listening().address(), "--port");
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        new JvmMemoryMetrics().bindTo(meters);
        Metrics metrics = new Metrics(meters);
        RequestLog requests = new RequestLog(settings.live().requestLog(), meters);
        reloader = new Reloader(settings, metrics);
        Vertx vertx = newVertx(settings, cleanup);

        kafka = KafkaConnection.connect(settings, data, cleanup);

        DiskGate gate = settings.maxDisk() == null ? null : new DiskGate(settings, settings.maxDisk());
        Admission admission = requireNonNullElse(gate, Admission.FREE);
        DiskReserve reserve =
                new DiskReserve(data.root(), settings.config().diskReserveBytes(), () -> gate != null && gate.isOver());
        Staging staging = new Staging(data.staging(), reserve);
        Shelves shelves = Shelves.of(settings, data, kafka, cleanup);
        EventArchive archive = shelves.archive();
        AccessTrail trail = new AccessTrail(cleanup.add(new TrailSink(kafka, reserve)), metrics::droppedFromTrail);
        Peers peers = new Peers(settings, data, kafka, vertx, trail);
        LogSigner signer = SigningKey.of(settings, data, kafka, peers, shelves);
        fold = new RunningFold(settings, data, kafka, shelves.snapshots(), metrics, cleanup, peers::route);
        routes.addAll(peers.routes);
        Ownership ownership = fold.materializer.ownership(new ReadCursor());
        metrics.gauge(
                "partitions.owned",
                "Partitions that this node folds and answers for",
                () -> IntStream.range(0, kafka.partitions())
                        .filter(ownership::isHere)
                        .count());
        metrics.gauge("partitions", "Partitions of the ledger", kafka::partitions);
        StateReader state = fold.state;

        LedgerProducer immediate = cleanup.add(kafka.producer(settings, data.nodeId(), Duration.ZERO));
        LedgerProducer batching = cleanup.add(kafka.producer(settings, data.nodeId(), LogWriter.LINGER));
        UpgradeGate upgrade = fold.upgradeGate;
        LogWriter log = new LogWriter(
                event -> immediate.append(upgrade.pass(event)),
                event -> batching.append(upgrade.pass(event)),
                events -> immediate.appendAll(events.stream().map(upgrade::pass).toList()),
                state,
                reserve,
                admission);
        EvictionSearch evictions = new EvictionSearch();
        Consumer<BlobKey> evicted = blob -> {
            metrics.evicted();
            evictions.note(blob);
        };
        // Nodes of release 0.1 do not understand a notice of many evictions, so until they are gone, they do the
        // evicting.
        Predicate<BlobKey> share =
                blob -> !upgrade.upgrading().getAsBoolean() && ownership.isHere(blob.shareOf(kafka.partitions()));
        Storage storage = Storage.open(settings, data, staging, state, share, evicted, cleanup);
        Blobs blobs = new Blobs(
                vertx, storage.store(), staging, admission, settings.config().maxValueBytes());
        if (storage.hasBudget()) {
            metrics.gauge(
                    "blob.budget.bytes",
                    "What the blob store may hold",
                    () -> Uncheck.get(storage.store()::usage).maxBytes());
        }
        metrics.gauge("blob.bytes", "What the blob store holds", () -> storage.bytes(blobs.usage()));
        cleanup.add(new PeriodicTask("count the access trail", SECOND.dividedBy(20), trail::tidy));
        cleanup.add(new PeriodicTask("send the access trail", SECOND, trail::flush));
        LookupCounts counting = new LookupCounts();
        Ledger ledger = new Ledger(
                settings.live()::settings,
                state,
                log,
                blobs,
                gate == null ? RunnersUp.TAKE_OVER : RunnersUp.WITHDRAWN,
                settings.config().keepsTrail() ? counting.and(trail) : counting,
                new Forgetting(settings, data, kafka, fold, cleanup).start(storage, evicted, gate, archive));
        cleanup.add(PeriodicTask.abandonedAtClose("record evictions", SECOND, () -> evictions.run(ledger)));

        LeaseQueue leases = new LeaseQueue(ledger, state);
        metrics.gauge("lease.waiters", "Callers waiting for a lease", leases::waiting);
        Audit audit = new Audit(
                state,
                settings.config().keepsTrail(),
                () -> peers.flushTrails().map(all -> all && !upgrade.upgrading().getAsBoolean()));

        WorkerExecutor readers = vertx.createSharedWorkerExecutor("cacheledger-archive", 2, 1, TimeUnit.HOURS);
        Archives archives = new Archives(archive, task -> readers.executeBlocking(Executors.callable(task), false));
        Sessions sessions = new Sessions(
                settings.live()::directory,
                SignedTokens.ofSessions(peers.sessionKey()),
                new IdTokens(settings.live()::issuers, InstantSource.system()),
                upgrade::requireComplete);
        routes.addAll(Protocols.of(
                ledger,
                leases,
                audit,
                archives,
                sessions,
                new Cascades(ledger, audit, peers.clockSkew),
                reloader::warnings));
        UploadParts parts = new UploadParts(shelves.uploads(staging));
        cleanup.add(PeriodicTask.abandonedAtClose(
                "delete abandoned uploads",
                Duration.ofMinutes(10),
                () -> parts.sweep(Instant.now(), blobs.maxBytes())));
        routes.addAll(Protocols.actionsCache(ledger, leases, parts, settings, peers.sessionKey()));
        Checkpoints checkpoints = new Checkpoints(state, blobs, signer);
        routes.addAll(ProofRoutes.of(checkpoints, new Proofs(ledger, checkpoints)));
        routes.addAll(new AdminRoutes(new Administration(
                        new Verifier(state, storage.unchecked(), storage.store(), archive),
                        new Exporter(new ExportSources(fold.source, state, archives, fold.editor), storage.verified()),
                        new Importer(state, log, fold.editor),
                        blobs))
                .routes());
        routes.addAll(Triggers.routes(settings.live(), vertx, ledger, leases, meters, cleanup));

        Supplier<Future<?>> current = () -> state.askAll(new ReadCursor());
        methods = Protocols.grpc(ledger, current);
        routes.addAll(MonitoringRoutes.of(
                current,
                meters,
                counting,
                FootprintMeter.queries(settings, data, kafka, fold, storage, blobs.usage())));
        if (settings.schemaRegistry() == null) {
            Topics topics = kafka.topics();
            routes.addAll(new RegistryRoutes(Map.of(
                            topics.events() + "-value",
                            Subject.EVENTS,
                            topics.access() + "-value",
                            Subject.ACCESS,
                            topics.housekeeping() + "-value",
                            Subject.HOUSEKEEPING))
                    .routes());
        }

        cleanup.add(new PeriodicTask("write the request log", SECOND.dividedBy(5), requests::flush));
        Server server = cleanup.add(new Server(
                vertx,
                settings.listening(),
                routes,
                methods,
                sessions,
                settings.config().slowAfter(),
                new Instruments(meters, requests)));
        reloader.onRenewal(server::renew);
        reloader.onRenewal(peers::renew);
        cleanup.add(PeriodicTask.abandonedAtClose("reload the configuration", SECOND, () -> reloader.reload(false)));
        url = settings.listening().url(server.port());
        if (settings.advertised() != null) {
            // Handed over first, so that a long download here does not keep partitions from the other nodes.
            cleanup.add(fold.materializer::handOver);
        }
    }

    /** Reads the configuration and the certificates now, and gives whether they could be used. The log says what is not in force. */
    public boolean reload() {
        return reloader.reload(true);
    }

    public URI url() {
        return url;
    }

    public String bootstrapServers() {
        return kafka.bootstrapServers();
    }

    public int partitions() {
        return kafka.partitions();
    }

    public List<Route> routes() {
        return List.copyOf(routes);
    }

    public List<GrpcMethod> grpcMethods() {
        return methods;
    }

    /** Whether every partition can be read up to the log's end. Blocks for as long as a read would wait. */
    public boolean isReady() {
        return fold.isCurrent();
    }

    /** Whether an earlier release's state is being replaced, which takes a fold of the whole log. */
    public boolean isUpgrading() {
        return fold.upgrading;
    }

    public Progress progress() {
        return fold.progress();
    }

    /** Completes, with the reason, if the node has to stop serving. */
    public CompletableFuture<String> stopped() {
        return kafka.stopped();
    }

    /** Finishes the requests in flight, then stops everything. */
    @Override
    public void close() {
        cleanup.close();
    }

    private static Vertx newVertx(NodeSettings settings, Cleanup cleanup) {
        Vertx vertx = Vertx.builder()
                .withTransport(new AcceptingTransport(settings.config().slowAfter()))
                .with(new VertxOptions()
                        .setEventLoopPoolSize(Runtime.getRuntime().availableProcessors())
                        .setFileSystemOptions(new FileSystemOptions()
                                .setClassPathResolvingEnabled(false)
                                .setFileCachingEnabled(false)))
                .build();
        cleanup.add(() -> vertx.close().await());
        return vertx;
    }
}
