package dev.cacheledger.access;

import dev.cacheledger.api.Json;
import dev.cacheledger.event.Author;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import java.time.Instant;
import java.util.List;

/**
 * What a session's token says. Its grants are not among that: at each request they are those of its source.
 *
 * @param source as in {@link Caller.Origin}
 * @param namespace for a protocol whose paths name none
 */
public record Session(String source, Author author, Namespace namespace, Instant expiresAt) {
    private static final int FINGERPRINT_DIGITS = 24;

    /** A short hash of some settings, by which a session names its source. */
    public static String fingerprint(List<?> settings) {
        return Digest.of(Json.write(settings)).hex().substring(0, FINGERPRINT_DIGITS);
    }
}
