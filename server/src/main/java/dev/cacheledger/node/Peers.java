package dev.cacheledger.node;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.audit.AccessTrail;
import dev.cacheledger.cluster.ClusterKey;
import dev.cacheledger.cluster.PeerRoutes;
import dev.cacheledger.cluster.RoutedPartitions;
import dev.cacheledger.http.Route;
import dev.cacheledger.http.Tls;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.streams.Materializer;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** The ledger's other nodes, of which there may be none. */
final class Peers {
    /** How far a node's clock may be ahead of a broker's on another machine. */
    private static final Duration CLOCK_SKEW = Duration.ofSeconds(2);

    /** By which the others reach this node. They are known once {@link #route} has been called. */
    final List<Route> routes = new ArrayList<>();

    final Duration clockSkew;

    private final Vertx vertx;
    private final DataFolder data;
    private final SharedTask<Boolean> flush;
    private final @Nullable AdvertisedAddress advertised;
    private final @Nullable TrustManagerFactory trust;
    private final @Nullable ClusterKey key;
    private @Nullable RoutedPartitions others;

    /** Joins them, or checks that there are none. */
    Peers(NodeSettings settings, DataFolder data, KafkaConnection kafka, Vertx vertx, AccessTrail trail)
            throws IOException {
        this.vertx = vertx;
        this.data = data;
        WorkerExecutor flusher = vertx.createSharedWorkerExecutor("cacheledger-trail", 1);
        this.flush = new SharedTask<>(
                task -> flusher.executeBlocking(Executors.callable(task), false),
                () -> trail.flush() && settings.config().keepsTrail());
        this.advertised = settings.advertised();
        Tls tls = settings.listening().tls();
        this.trust = tls == null ? null : tls.peers();
        this.clockSkew = kafka.broker() == null ? CLOCK_SKEW : Duration.ZERO;
        if (advertised == null) {
            Membership.checkAlone(kafka);
        }
        this.key = advertised == null ? null : Membership.join(kafka, Storage.identity(settings, data));
    }

    /** The way to every partition, given those that are here. */
    Partitions route(Materializer local) {
        if (advertised == null || key == null) {
            return local.partitions();
        }
        routes.addAll(PeerRoutes.of(key, local.partitions(), local::ownership, this::flushOwnTrail));
        others = new RoutedPartitions(
                vertx,
                local.partitions(),
                local::ownership,
                key,
                advertised.url().getScheme(),
                trust);
        return local.standbysBefore(others);
    }

    void renew(Tls tls) {
        if (others != null) {
            others.trust(tls.peers());
        }
    }

    /** The same on every node, and after every start. */
    byte[] sessionKey() throws IOException {
        return key == null ? data.sessionKey() : key.derive("sessions");
    }

    /** A secret that every node has. Empty for a node that is alone. */
    Optional<byte[]> sharedKey(String purpose) {
        return Optional.ofNullable(key).map(cluster -> cluster.derive(purpose));
    }

    /** Has every node send its latest decisions to the access trail, and gives whether all did. One that records none did not. */
    Future<Boolean> flushTrails() {
        return Futures.all(List.of(flushOwnTrail(), others == null ? succeededFuture(true) : others.flushOthers()))
                .map(flushed -> !flushed.contains(false));
    }

    private Future<Boolean> flushOwnTrail() {
        return Futures.here(flush.ask());
    }
}
