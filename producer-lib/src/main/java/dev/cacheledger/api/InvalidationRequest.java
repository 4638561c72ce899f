package dev.cacheledger.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyRef;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A selector, and what to do with it.
 *
 * @param count whether only to count, which gives {@link Matches}, or for a purge a {@link PurgeCount}
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@Internal
public record InvalidationRequest(
        @Nullable KeyRef id,
        @Nullable Map<String, String> parts,
        @Nullable String writer,
        @Nullable String run,
        @Nullable Digest digest,
        @Nullable Instant since,
        @Nullable Instant until,
        boolean all,
        @Nullable String reason,
        boolean dryRun,
        boolean purge,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean count) {

    /** The selector, but for its id, which may be a shortcode. */
    public Selector selector() {
        return new Selector(null, requireNonNullElse(parts, Map.of()), writer, run, digest, since, until);
    }
}
