package dev.cacheledger.ledger;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Insert;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.LabelNames;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/**
 * How long values took to make. That is kept in a claim's metadata: as its tool reported it, or else as the time from the
 * writing run's miss to its upload, if this node saw both.
 */
public final class Durations {
    /** Milliseconds, by the tool's own account. It is Turborepo's name, under which release 0.1 stored them. */
    public static final String REPORTED = "x-artifact-duration";

    private static final String OBSERVED = "observed-duration";
    private static final Duration LONGEST = Duration.ofDays(2);
    private static final int MAX_MISSES = 100_000;

    private record Miss(String run, KeyId id) {}

    /** The oldest miss makes room for a new one. */
    private final Map<Miss, Long> missedAt = Collections.synchronizedMap(new LinkedHashMap<>() {
        @Override
        protected boolean removeEldestEntry(Map.Entry<Miss, Long> eldest) {
            return size() > MAX_MISSES;
        }
    });

    /** Null if it is not known. */
    public static Decision.@Nullable Took of(Content content) {
        String reported = content.metadata().get(REPORTED);
        String millis = reported != null ? reported : content.metadata().get(OBSERVED);
        long parsed = millis == null ? -1 : NumberUtils.toLong(millis, -1);
        return parsed < 0 || parsed > LONGEST.toMillis() ? null : new Decision.Took(parsed, reported != null);
    }

    void missed(Author author, KeyId id) {
        if (author.run() != null) {
            missedAt.put(new Miss(author.run(), id), System.nanoTime());
        }
    }

    /** A manifest is written with the result that it leads to, whose time would otherwise count twice. */
    Insert stamp(Insert insert, Author author) {
        Long missed = author.run() == null ? null : missedAt.remove(new Miss(author.run(), insert.id()));
        Content content = insert.content();
        if (missed == null || author.labels().values().entrySet().contains(LabelNames.MANIFEST)) {
            return insert;
        }
        Map<String, String> metadata = new HashMap<>(content.metadata());
        metadata.put(OBSERVED, String.valueOf(TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - missed)));
        return new Insert(insert.key(), content.with(content.needs(), metadata), insert.terms());
    }
}
