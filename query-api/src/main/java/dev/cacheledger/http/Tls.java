package dev.cacheledger.http;

import java.time.Instant;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * A node's certificates, as they were last read.
 *
 * @param clientAuthorities null to ask for no client certificates
 * @param peers what other nodes' certificates are checked against
 * @param expiry of the node's own
 */
public record Tls(
        KeyManagerFactory keys,
        @Nullable TrustManagerFactory clientAuthorities,
        TrustManagerFactory peers,
        Instant expiry) {}
