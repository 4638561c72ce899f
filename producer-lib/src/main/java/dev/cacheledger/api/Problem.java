package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Outcome;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An error, as RFC 9457 describes it.
 *
 * @param field the input that was wrong
 * @param candidates the shortcodes that an ambiguous one could mean
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@Internal
public record Problem(
        String title,
        int status,
        String detail,
        @Nullable String field,
        @Nullable List<String> candidates,
        @Nullable KeyId id,
        @Nullable Outcome outcome,
        @Nullable Digest digest) {
    public static final String MEDIA_TYPE = "application/problem+json";
}
