package dev.cacheledger.cluster;

import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.TrustOptions;
import java.time.Duration;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Sends stamped requests to other nodes, and takes only their sealed answers. */
final class PeerClient {
    /** How long a node may take to accept a connection, or to answer a quick query. */
    static final Duration QUICK = Duration.ofMillis(1500);

    private static final Duration CONNECT = Duration.ofSeconds(1);

    private final ClusterKey key;
    private final String scheme;
    private final HttpClientAgent client;

    /** The node answered, but not as asked. */
    static final class Declined extends RuntimeException {
        private static final long serialVersionUID = 1;

        Declined(int status) {
            super(status == PeerRoutes.NOT_HERE ? "it is changing hands" : "HTTP " + status + " from a peer");
        }
    }

    /** {@code trust} is null for plain HTTP. */
    PeerClient(Vertx vertx, ClusterKey key, String scheme, @Nullable TrustManagerFactory trust, PoolOptions pool) {
        this.key = key;
        this.scheme = scheme;
        HttpClientOptions options = new HttpClientOptions()
                .setConnectTimeout((int) CONNECT.toMillis())
                .setKeepAliveTimeout(30);
        if (trust != null) {
            options.setTrustOptions(TrustOptions.wrap(trust));
        }
        this.client = vertx.createHttpClient(options, pool);
    }

    /** New connections check other nodes' certificates against these. */
    void trust(TrustManagerFactory authorities) {
        ClientSSLOptions options = new ClientSSLOptions()
                .setHostnameVerificationAlgorithm("HTTPS")
                .setTrustOptions(TrustOptions.wrap(authorities));
        client.updateSSLOptions(options, true).await();
    }

    Future<byte[]> post(String address, String path, byte[] message, Duration timeout) {
        String stamp = key.stamp(message);
        RequestOptions request = new RequestOptions()
                .setMethod(HttpMethod.POST)
                .setAbsoluteURI(scheme + "://" + address + path)
                .setConnectTimeout(QUICK.toMillis())
                .setIdleTimeout(timeout.toMillis())
                .putHeader(ClusterKey.HEADER, stamp);
        return client.request(request)
                .compose(open -> open.exceptionHandler(reportedBySend -> {})
                        .send(Buffer.buffer(message))
                        .compose(response -> response.body().map(body -> check(response, body.getBytes(), stamp))));
    }

    private byte[] check(HttpClientResponse response, byte[] body, String stamp) {
        if (response.statusCode() == 503) {
            throw new Unavailable("the node that has the partition is catching up, or is overloaded");
        } else if (response.statusCode() != 200
                || !ClusterKey.same(response.getHeader(ClusterKey.HEADER), key.seal(stamp, body))) {
            throw new Declined(response.statusCode());
        }
        return body;
    }
}
