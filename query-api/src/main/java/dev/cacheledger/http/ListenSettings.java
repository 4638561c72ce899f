package dev.cacheledger.http;

import java.net.InetSocketAddress;
import java.net.URI;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Where and how a server listens.
 *
 * @param keys null for plain HTTP
 * @param clientAuthorities null to ask for no client certificates
 */
public record ListenSettings(
        InetSocketAddress address,
        @Nullable KeyManagerFactory keys,
        @Nullable TrustManagerFactory clientAuthorities) {
    public boolean isLoopback() {
        return address.getAddress().isLoopbackAddress();
    }

    /** A URL at which this machine reaches the server. */
    public URI url(int port) {
        String host = address.getAddress().isAnyLocalAddress() ? "127.0.0.1" : address.getHostString();
        return URI.create((keys == null ? "http://" : "https://")
                + (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port);
    }
}
