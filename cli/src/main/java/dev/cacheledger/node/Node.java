package dev.cacheledger.node;

import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.blob.DiskReserve;
import dev.cacheledger.blob.Staging;
import dev.cacheledger.files.FileFailures;
import dev.cacheledger.http.Gatekeeper;
import dev.cacheledger.http.Route;
import dev.cacheledger.http.Server;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.LeaseDesk;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Log;
import dev.cacheledger.ledger.LogLedger;
import dev.cacheledger.ledger.ObservedLedger;
import dev.cacheledger.ledger.State;
import dev.cacheledger.monitoring.Metrics;
import dev.cacheledger.monitoring.MonitoringRoutes;
import dev.cacheledger.protocol.registry.RegistryRoutes;
import dev.cacheledger.protocol.v1.NativeRoutes;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.state.Recorded;
import dev.cacheledger.streams.Materializer;
import dev.cacheledger.wire.Subject;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running server. This is where its parts are put together. */
public final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);

    private final Cleanup cleanup;
    private final CompletableFuture<String> stopped = new CompletableFuture<>();
    private final KafkaSide kafka;
    private final State state;
    private final List<Route> routes = new ArrayList<>();
    private final URI url;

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
            throw new CannotStart("cannot use the data folder: " + FileFailures.describe(e), e);
        } finally {
            if (!started) {
                cleanup.close();
            }
        }
    }

    private Node(NodeSettings settings, DataFolder data, Cleanup cleanup) throws IOException {
        this.cleanup = cleanup;
        Ports.claim(settings.listening().address(), "--port");
        kafka = KafkaSide.connect(settings, data, cleanup);
        PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
        new JvmMemoryMetrics().bindTo(meters);
        Metrics metrics = new Metrics(meters);

        // State folded from an earlier topic of the same name must never be taken for this one's.
        Path stateFolder = data.state().resolve(kafka.shape().id());
        Materializer materializer = cleanup.add(new Materializer(
                new Materializer.Settings(
                        kafka.client(), kafka.topics(), kafka.shape().partitions(), stateFolder, data.nodeId()),
                kafka.wire(),
                kafka.logEnd(),
                observer(metrics, stopped)));
        materializer.start();
        state = new State(materializer.partitions());

        Vertx vertx = Vertx.vertx(new VertxOptions()
                .setEventLoopPoolSize(Runtime.getRuntime().availableProcessors())
                .setFileSystemOptions(new FileSystemOptions()
                        .setClassPathResolvingEnabled(false)
                        .setFileCachingEnabled(false)));
        cleanup.add(() -> vertx.close().await());
        DiskReserve reserve = new DiskReserve(data.root(), settings.config().diskReserveBytes());
        Log log = new Log(cleanup.add(kafka.producer(settings, data.nodeId())), state, reserve);
        BlobStore store = Storage.open(settings, data, state, meters, cleanup);
        Blobs blobs = new Blobs(
                vertx,
                store,
                new Staging(data.staging(), reserve),
                settings.config().maxValueBytes());
        Ledger ledger =
                new ObservedLedger(new LogLedger(settings.live()::settings, state, log, blobs), metrics::lookedUp);

        LeaseDesk leases = new LeaseDesk(ledger, state);
        Gauge.builder("cacheledger.lease.waiters", leases::waiting)
                .description("Callers waiting for a lease")
                .register(meters);
        routes.addAll(NativeRoutes.of(ledger, new Catalog(state), leases));
        routes.addAll(Protocols.buildTools(ledger));
        routes.addAll(MonitoringRoutes.of(state, meters));
        if (settings.schemaRegistry() == null) {
            routes.addAll(new RegistryRoutes(Map.of(kafka.topics().events() + "-value", Subject.EVENTS)).routes());
        }
        cleanup.add(new Periodic("reload the configuration", Duration.ofSeconds(1), settings.live()::reload));
        Gatekeeper gatekeeper =
                new Gatekeeper(settings.live()::directory, settings.listening().isLoopback());
        Server server = cleanup.add(new Server(vertx, settings.listening(), routes, gatekeeper, meters));
        url = settings.listening().url(server.port());
    }

    public URI url() {
        return url;
    }

    public String bootstrapServers() {
        return kafka.bootstrapServers();
    }

    public int partitions() {
        return kafka.shape().partitions();
    }

    public List<Route> routes() {
        return List.copyOf(routes);
    }

    /** Whether every partition can be read up to the log's end. Blocks for as long as a read would wait. */
    public boolean isReady() {
        return state.askAll(new ReadCursor()).map(true).otherwise(false).await();
    }

    /** Completes, with the reason, if the node has to stop serving. */
    public CompletableFuture<String> stopped() {
        return stopped;
    }

    /** Finishes the requests in flight, then stops everything. */
    @Override
    public void close() {
        cleanup.close();
    }

    private static Materializer.Observer observer(Metrics metrics, CompletableFuture<String> stopped) {
        return new Materializer.Observer() {
            @Override
            public void applied(Recorded recorded) {
                metrics.applied(recorded);
            }

            @Override
            public void skipped(int partition, long offset, String reason) {
                metrics.skipped();
                LOG.info("Skipped the record at offset {} of partition {}: {}", offset, partition, reason);
            }

            @Override
            public void stopped(String why) {
                stopped.complete(why);
            }
        };
    }
}
