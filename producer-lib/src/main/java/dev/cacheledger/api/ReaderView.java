package dev.cacheledger.api;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** One run's reads of one value, under the key that it asked for. */
public record ReaderView(
        String actor, @Nullable String run, KeyId id, Digest digest, String writer, long count, Instant last) {}
