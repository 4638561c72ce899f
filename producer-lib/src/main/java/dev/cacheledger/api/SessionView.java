package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A new session. Its token is a secret. */
@Internal
public record SessionView(
        String token,
        Instant expiresAt,
        String actor,
        String run,
        @Nullable String scope,
        Namespace namespace,
        Map<String, String> labels,
        Set<String> verified) {
    /** Starts every session's token. */
    public static final String PREFIX = "cls_";

    @Override
    public String toString() {
        return "a session of " + actor;
    }
}
