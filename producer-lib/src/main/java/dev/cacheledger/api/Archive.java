package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Limits;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The names in an export, which is a tar file: {@link #HEAD}, the events in order, the blobs, and {@link #TAIL}.
 */
@Internal
public final class Archive {
    public static final int FORMAT = 1;
    public static final String HEAD = "cacheledger.json";
    public static final String EVENTS = "events/";
    public static final String BLOBS = "blobs/";
    public static final String TAIL = "end.json";
    /** One file of events: what an export aims for, and then the largest single event. */
    public static final int MAX_EVENTS_BYTES = 2 * Limits.RECORD_BYTES;

    /** Says what the file is, and if it lacks forgotten history, from when it is whole. */
    public record Head(
            int format,
            Instant exportedAt,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            Instant horizon) {}

    /**
     * Proves that the file is whole.
     *
     * @param checksum of each earlier member's name and then its bytes
     * @param leftOut how many keys it lacks, because their cut histories could not be restated
     */
    public record Tail(
            long events,
            long blobs,
            Digest checksum,
            @JsonInclude(JsonInclude.Include.NON_DEFAULT) long leftOut) {}

    private Archive() {}
}
