package dev.cacheledger.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.util.DefaultResourceRetriever;
import com.nimbusds.jose.util.ResourceRetriever;
import dev.cacheledger.api.Json;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import dev.cacheledger.query.Unavailable;
import java.io.IOException;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One issuer's public keys. They are fetched when they are old or a token names another, at most once a second, and the last
 * good ones outlast an outage. No call blocks.
 */
final class IssuerKeys {
    private static final Logger LOG = LoggerFactory.getLogger(IssuerKeys.class);
    private static final Duration FRESH = Duration.ofMinutes(5);
    private static final Duration LONGEST_OUTAGE = Duration.ofDays(1);
    private static final Duration BETWEEN_FETCHES = Duration.ofSeconds(1);
    private static final int TIMEOUT_MILLIS = 3000;
    private static final int MAX_BYTES = 1024 * 1024;

    private final String issuer;
    private final InstantSource clock;
    private final ResourceRetriever web = new DefaultResourceRetriever(TIMEOUT_MILLIS, TIMEOUT_MILLIS, MAX_BYTES);
    private JWKSet keys = new JWKSet();
    private Instant fetchedAt = Instant.EPOCH;
    private boolean failing;
    /** The fetch that has yet to begin, which every caller until then shares. */
    private @Nullable CompletableFuture<JWKSet> next;
    /** Completes when another fetch may begin. */
    private CompletableFuture<?> rested = CompletableFuture.completedFuture(true);

    IssuerKeys(String issuer, InstantSource clock) {
        this.issuer = issuer;
        this.clock = clock;
    }

    /** Keys among which is the one with this id, if the issuer has it. Fails with {@link Unavailable} if that is not known. */
    synchronized CompletableFuture<JWKSet> including(@Nullable String id) {
        Duration age = Duration.between(fetchedAt, clock.instant());
        JWKSet known = keys;
        if (age.compareTo(LONGEST_OUTAGE) > 0 || (id != null && known.getKeyByKeyId(id) == null)) {
            return refresh();
        } else if (age.compareTo(FRESH) < 0) {
            return CompletableFuture.completedFuture(known);
        }
        boolean wait = !failing;
        CompletableFuture<JWKSet> fresh = refresh().exceptionally(outage -> known);
        return wait ? fresh : CompletableFuture.completedFuture(known);
    }

    private CompletableFuture<JWKSet> refresh() {
        CompletableFuture<JWKSet> shared = next;
        if (shared == null) {
            shared = rested.thenApplyAsync(unused -> fetch(), IssuerKeys::inBackground);
            next = shared;
            rested = shared.handleAsync(
                    (found, failure) -> true,
                    CompletableFuture.delayedExecutor(
                            BETWEEN_FETCHES.toMillis(), TimeUnit.MILLISECONDS, Runnable::run));
        }
        return shared;
    }

    private JWKSet fetch() {
        synchronized (this) {
            next = null;
        }
        try {
            JsonNode discovery =
                    Json.MAPPER.readTree(get(issuer.replaceAll("/$", "") + "/.well-known/openid-configuration"));
            if (!issuer.equals(discovery.path("issuer").asText())) {
                throw new IOException(
                        "it calls itself " + Text.quote(discovery.path("issuer").asText()));
            }
            JWKSet found = JWKSet.parse(get(discovery.path("jwks_uri").asText()));
            synchronized (this) {
                keys = found;
                fetchedAt = clock.instant();
                failing = false;
            }
            return found;
        } catch (IOException | ParseException | BadInput e) {
            String problem =
                    "the keys of " + issuer + " cannot be fetched (" + Text.quote(String.valueOf(e.getMessage())) + ")";
            synchronized (this) {
                if (!failing) {
                    LOG.warn("ID tokens may be refused, since {}", problem);
                }
                failing = true;
            }
            throw new Unavailable(problem);
        }
    }

    private String get(String url) throws IOException {
        return web.retrieveResource(Issuer.checkUrl("jwks_uri", url).toURL()).getContent();
    }

    private static void inBackground(Runnable task) {
        Thread thread = new Thread(task, "cacheledger-oidc");
        thread.setDaemon(true);
        thread.start();
    }
}
