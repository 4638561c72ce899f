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
 * @param cascade whether also to withdraw what runs wrote after they were served any of that, which gives a {@link Cascade}
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@Internal
public record InvalidationRequest(
        @Nullable KeyRef id,
        @Nullable Map<String, String> parts,
        @Nullable String writer,
        @Nullable String run,

        @JsonInclude(JsonInclude.Include.NON_EMPTY) @Nullable
        Map<String, String> labels,

        @Nullable Digest digest,
        @Nullable Instant since,
        @Nullable Instant until,
        boolean all,
        @Nullable String reason,
        boolean dryRun,
        boolean purge,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean count,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean cascade) {

    /** The selector, but for its id, which may be a shortcode. */
    public Selector selector() {
        return new Selector(
                null,
                requireNonNullElse(parts, Map.of()),
                writer,
                run,
                digest,
                since,
                until,
                requireNonNullElse(labels, Map.of()));
    }
}
