package dev.cacheledger.api;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Signature;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Verdict;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A claim as one reader sees it.
 *
 * @param verified the names of the labels that an identity provider vouched for, and {@code run} if it vouched for that
 * @param lost why it is not the one served, or null for the winner
 * @param promoted whether a {@code replace} insert or a review has moved it up
 */
public record ClaimView(
        Digest digest,
        long size,
        String writer,
        @Nullable String run,
        @Nullable String scope,
        Map<String, String> labels,
        Set<String> verified,
        Map<String, String> attributes,
        Instant createdAt,
        @Nullable Instant expiresAt,
        Verdict verdict,
        boolean reviewed,
        boolean alert,
        boolean promoted,
        @Nullable Loss lost,
        @Nullable Act review,
        @Nullable Act withdrawal,
        List<Signature> signatures) {
    /** A server of release 0.1 sends no labels. */
    public ClaimView {
        labels = requireNonNullElse(labels, Map.of());
        verified = requireNonNullElse(verified, Set.of());
    }
}
