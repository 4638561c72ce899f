package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Internal;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A page of events.
 *
 * @param horizon the time before which events may be missing, if any have been forgotten
 * @param resume on a namespace's timeline, the {@code next} to ask with for events that are yet to come
 */
@Internal
public record Events(
        List<EventView> events,
        @Nullable String next,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String resume,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Instant horizon) {}
