package dev.cacheledger.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.ledger.Futures;
import dev.cacheledger.query.Ownership;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Position;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.Watch;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.PoolOptions;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Puts each query to a node that has its partition. */
public final class RoutedPartitions implements Partitions {
    private static final Duration FLUSH = Duration.ofSeconds(5);
    private static final Duration SLOW = Duration.ofSeconds(60);
    private static final int CONNECTIONS = 64;
    private static final int WATCH_CONNECTIONS = 10_000;
    private static final int MAX_QUEUED = 10_000;

    /** The trail's partitions have an ownership of their own. */
    private record Place(Ownership ownership, int partition) {}

    private final Map<Place, OwnerSearch> searches = new ConcurrentHashMap<>();
    private final Partitions local;
    private final Function<Query<?>, Ownership> owners;
    private final PeerClient queries;
    private final QueryBatcher quickQueries;

    /** A watch holds its connection, and must not keep a query from getting one. */
    private final PeerClient watches;

    /** {@code trust} is null for plain HTTP. */
    public RoutedPartitions(
            Vertx vertx,
            Partitions local,
            Function<Query<?>, Ownership> owners,
            ClusterKey key,
            String scheme,
            @Nullable TrustManagerFactory trust) {
        this.local = local;
        this.owners = owners;
        this.queries = new PeerClient(
                vertx,
                key,
                scheme,
                trust,
                new PoolOptions().setHttp1MaxSize(CONNECTIONS).setMaxWaitQueueSize(MAX_QUEUED));
        this.watches = new PeerClient(
                vertx,
                key,
                scheme,
                trust,
                new PoolOptions().setHttp1MaxSize(WATCH_CONNECTIONS).setMaxWaitQueueSize(0));
        this.quickQueries = new QueryBatcher(
                vertx, (address, path, message) -> queries.post(address, path, message, PeerClient.QUICK));
    }

    @Override
    public int count() {
        return local.count();
    }

    @Override
    public <R> CompletableFuture<R> ask(int partition, Position position, Query<R> query) {
        Ownership ownership = owners.apply(query);
        List<String> candidates = ownership.isHere(partition) ? List.of() : ownership.candidates(partition);
        if (candidates.isEmpty()) {
            return local.ask(partition, position, query);
        }
        byte[] message = PeerMessages.request(partition, position, query);
        return searches.computeIfAbsent(new Place(ownership, partition), unused -> new OwnerSearch(partition))
                .ask(candidates, address -> send(address, message, query))
                .map(bytes -> PeerMessages.readAnswer(query, bytes))
                .toCompletionStage()
                .toCompletableFuture();
    }

    /** Has each other node send its latest decisions to the access trail, and gives whether all did. */
    public Future<Boolean> flushOthers() {
        List<String> others = owners.apply(new ReadCursor()).candidates(0);
        byte[] nonce = UUID.randomUUID().toString().getBytes(UTF_8);
        return Futures.all(others.stream()
                        .map(address -> queries.post(address, PeerRoutes.FLUSH_PATH, nonce, FLUSH)
                                .map(answer -> Arrays.equals(answer, PeerMessages.write(true)))
                                .otherwise(false))
                        .toList())
                .map(flushed -> !flushed.contains(false));
    }

    private Future<byte[]> send(String address, byte[] message, Query<?> query) {
        if (query instanceof Watch<?> watch) {
            return watches.post(
                    address, PeerRoutes.PATH, message, watch.timeout().plus(PeerClient.QUICK.multipliedBy(2)));
        }
        return query.quick()
                ? quickQueries.ask(address, message)
                : queries.post(address, PeerRoutes.PATH, message, SLOW);
    }

    /** New connections check other nodes' certificates against these. */
    public void trust(TrustManagerFactory authorities) {
        queries.trust(authorities);
        watches.trust(authorities);
    }
}
