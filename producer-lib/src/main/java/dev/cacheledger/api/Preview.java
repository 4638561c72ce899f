package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an invalidation would withdraw.
 *
 * @param matched how many keys it would hit
 * @param claims how many claims under them
 * @param complete false if counting was cut short, so that both numbers are lower bounds
 * @param readers the first of those who were served what the selector matches
 * @param runs null unless it is a {@link Cascade}, like {@code untraceable}
 */
public record Preview(
        long matched,
        long claims,
        boolean complete,
        List<EntryView> sample,
        List<ReaderView> readers,
        boolean moreReaders,

        @Internal @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
        List<Cascade.Run> runs,

        @Internal @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
        List<Cascade.Untraceable> untraceable) {
    @Internal
    public Preview with(Cascade cascade) {
        return new Preview(
                matched, claims, complete, sample, readers, moreReaders, cascade.runs(), cascade.untraceable());
    }
}
