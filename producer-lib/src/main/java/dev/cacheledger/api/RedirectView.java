package dev.cacheledger.api;

import dev.cacheledger.model.KeyId;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A key's redirect. */
public record RedirectView(
        KeyId to,
        Map<String, String> parts,
        String writer,
        Instant createdAt,
        @Nullable Act withdrawal) {}
