package dev.cacheledger.query;

import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.Trail;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What the trail is known to lack of a namespace's lookups, from {@code since} on. */
public record ReadTrailGaps(Namespace namespace, Instant since) implements TrailQuery<ReadTrailGaps.Gaps> {
    /**
     * What is missing.
     *
     * @param cutAt the time before which records have been forgotten, if that is after {@code since}
     * @param dropped the lookups that nodes failed to record
     */
    public record Gaps(@Nullable Instant cutAt, long dropped) {}

    @Override
    public Gaps answer(Trail trail) {
        return new Gaps(
                trail.cutAt(Instant.now()).filter(since::isBefore).orElse(null), trail.dropped(namespace, since));
    }
}
