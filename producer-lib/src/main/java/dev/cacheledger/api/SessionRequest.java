package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a job says of itself. Whatever an identity provider has vouched for comes first. */
@Internal
@JsonInclude(JsonInclude.Include.NON_NULL)
public record SessionRequest(
        @Nullable Namespace namespace,
        @Nullable String run,
        @Nullable Map<String, String> labels,
        @Nullable Duration ttl) {}
