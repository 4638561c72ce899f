package dev.cacheledger.protocol.v1;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Selector;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.SignerTrust;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import dev.cacheledger.rules.ReadCriteria;
import dev.cacheledger.rules.Trust;
import dev.cacheledger.trust.Signers;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The parameters that several routes share. */
final class Asked {
    static final String BASE = "/v1/ns/{namespace}";
    static final String PROTOCOL = "native";

    private Asked() {}

    static int limit(QueryParameters query) {
        return query.limit(100, 1000);
    }

    static KeyRef key(Namespace namespace, QueryParameters query) {
        Map<String, String> parts = query.prefixed("part.");
        String id = query.text("id");
        if (parts.isEmpty() == (id == null)) {
            throw new BadInput("key", "name it either by part.NAME=VALUE, repeated, or by id=");
        }
        return id == null ? new Key(namespace, parts) : KeyRef.parse(id);
    }

    /** A lookup's options, as a function from the key that is looked up. */
    static Function<KeyId, LookupRequest> lookup(Call call, QueryParameters query, NamespaceSettings settings) {
        Instant at = query.take("at", Times::parseTime);
        Long minWriters = query.number("minWriters");
        ReadCriteria reader = new ReadCriteria(
                call.author().scope(),
                Text.checkAttributes(query.prefixed("attr.")),
                minWriters == null ? settings.minWriters() : NamespaceSettings.checkMinWriters(minWriters),
                query.flag("reviewedOnly"),
                trust(query, settings),
                at == null ? Instant.now() : at);
        boolean allowStale = query.flag("allowStale");
        Namespace namespace = call.namespace();
        return id -> new LookupRequest(namespace, id, call.author(), PROTOCOL, reader, at != null, allowStale);
    }

    private static @Nullable Trust trust(QueryParameters query, NamespaceSettings settings) {
        String certificates = query.text("trust");
        Long minSigners = query.number("minSigners");
        int required = (int) Math.min(Integer.MAX_VALUE, requireNonNullElse(minSigners, 1L));
        if (certificates != null) {
            return new SignerTrust(Signers.fromParameter(certificates, required));
        } else if (minSigners == null) {
            return settings.trust();
        } else if (settings.trust() instanceof SignerTrust own) {
            return new SignerTrust(new Signers(own.signers().certificates(), required));
        }
        throw new BadInput("minSigners", "needs trust, since the namespace names no certificates");
    }

    /** A selector, but for its id, which may be a shortcode. */
    static Selector selector(QueryParameters query) {
        return new Selector(
                null,
                query.prefixed("part."),
                query.text("writer"),
                query.text("run"),
                query.take("digest", Digest::parse),
                query.take("since", Times::parseTime),
                query.take("until", Times::parseTime));
    }

    /** Narrows a selector to the key that {@code ref} names, if it names one. */
    static Future<Selector> narrow(Catalog catalog, Namespace namespace, Selector selector, @Nullable KeyRef ref) {
        return ref == null
                ? succeededFuture(selector)
                : catalog.idOf(namespace, ref).map(selector::withId);
    }

    static <T> T required(String field, @Nullable T value) {
        if (value == null) {
            throw new BadInput(field, "is missing");
        }
        return value;
    }
}
