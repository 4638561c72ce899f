package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.cacheledger.model.Internal;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Acquires a lease; or with its token in {@code lease}, renews or releases it.
 *
 * @param patience how long to wait while another holds it
 * @param refresh acquires even though a value is present
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@Internal
public record LeaseRequest(
        @Nullable Map<String, String> parts,
        @Nullable Map<String, String> attributes,
        @Nullable Duration ttl,
        @JsonProperty("wait") @Nullable Duration patience,
        @Nullable Long lease,
        boolean release,
        boolean refresh) {}
