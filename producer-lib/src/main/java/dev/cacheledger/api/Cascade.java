package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Outcome;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far a bad value has spread, and the withdrawal of all that.
 *
 * @param outcome null in a dry run, like {@code time}
 * @param runs those to repeat, by generation
 */
@Internal
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Cascade(
        @Nullable Outcome outcome, @Nullable Instant time, List<Run> runs, List<Untraceable> untraceable) {
    /**
     * A run that was served something withdrawn.
     *
     * @param generation 1 if that matched the selector itself
     * @param through the run that had written it, if it had one
     * @param since from when on its claims are withdrawn
     * @param claims how many of those stood
     */
    public record Run(
            String run,
            int generation,
            String actor,
            @Nullable String through,
            Instant since,
            long claims) {}

    /**
     * A way in which the value may have spread further.
     *
     * @param kind {@code no-run}, {@code trail-gap}, {@code other-namespace}, {@code redirects} or {@code limit}
     */
    public record Untraceable(String kind, String detail) {}
}
