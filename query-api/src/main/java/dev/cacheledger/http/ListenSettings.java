package dev.cacheledger.http;

import java.net.InetSocketAddress;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * Where and how a server listens.
 *
 * @param tls null for plain HTTP
 */
public record ListenSettings(
        InetSocketAddress address,
        @Nullable Tls tls,
        @Nullable PublicUrl publicUrl) {
    public boolean isLoopback() {
        return address.getAddress().isLoopbackAddress();
    }

    /** A URL at which this machine reaches the server. */
    public URI url(int port) {
        String host = address.getAddress().isAnyLocalAddress() ? "127.0.0.1" : address.getHostString();
        return URI.create((tls == null ? "http://" : "https://")
                + (host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host) + ":" + port);
    }
}
