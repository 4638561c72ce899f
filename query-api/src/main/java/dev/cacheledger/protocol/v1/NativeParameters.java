package dev.cacheledger.protocol.v1;

import dev.cacheledger.event.Selector;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import dev.cacheledger.operations.Listing;
import dev.cacheledger.operations.LookupOptions;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters that several routes share. */
final class NativeParameters {
    static final String BASE = "/v1/ns/{namespace}";

    private NativeParameters() {}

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

    static @Nullable KeyRef id(QueryParameters query) {
        return query.take("id", (field, text) -> KeyRef.parse(text));
    }

    static @Nullable Instant time(QueryParameters query, String name) {
        return query.take(name, Times::parseTime);
    }

    static LookupOptions lookup(QueryParameters query) {
        return new LookupOptions(
                query.prefixed("attr."),
                time(query, "at"),
                query.number("minWriters"),
                query.flag("reviewedOnly"),
                query.flag("allowStale"),
                query.text("trust"),
                query.number("minSigners"));
    }

    static Map<String, String> labels(QueryParameters query) {
        return query.prefixed("label.");
    }

    /** A selector by who wrote a claim, and by its value. */
    static Selector claims(QueryParameters query) {
        return Selector.ANY
                .withWriter(query.text("writer"))
                .withRun(query.text("run"))
                .withLabels(labels(query))
                .withDigest(query.take("digest", Digest::parse));
    }

    /** A whole selector, but for its id, which may be a shortcode. */
    static Selector selector(QueryParameters query) {
        return claims(query).withParts(query.prefixed("part.")).withTimes(time(query, "since"), time(query, "until"));
    }

    static Listing listing(QueryParameters query) {
        return new Listing(selector(query), id(query), query.text("next"), limit(query));
    }
}
