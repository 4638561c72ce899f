package dev.cacheledger.rules;

import dev.cacheledger.event.Content;
import dev.cacheledger.event.Signature;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Verdict;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One writer's statement that a key has a value. The {@link Content} stays with the insert, in the history.
 *
 * @param stamp the insert that made the claim, which is what selectors match
 * @param latest the insert that last made or renewed it
 */
public record Claim(
        Stamp stamp,
        Digest digest,
        long size,
        Map<String, String> attributes,
        Instant createdAt,
        Writing latest,
        @Nullable Approval approval,
        @Nullable Withdrawal withdrawal) {

    /** The latest promotion wins; without one, the earliest claim does. */
    static final Comparator<Claim> BEST_FIRST =
            Comparator.comparingLong(Claim::promotedAt).reversed().thenComparingLong(Claim::sequence);

    /**
     * The part of a claim that a duplicate insert renews.
     *
     * @param replacedAt the sequence of the last {@code replace} insert, or 0
     */
    public record Writing(
            long sequence,
            Instant time,
            boolean usesBlobs,
            @Nullable Instant expiresAt,
            Verdict verdict,
            long replacedAt,
            List<Signature> signatures) {}

    public long sequence() {
        return stamp.sequence();
    }

    public String writer() {
        return stamp.author().actor();
    }

    public @Nullable String scope() {
        return stamp.author().scope();
    }

    public boolean stands() {
        return withdrawal == null;
    }

    /** The scope that the claim is confined to. A review lifts that. */
    public @Nullable String confinement() {
        return approval == null ? scope() : null;
    }

    public boolean visibleIn(@Nullable String scope) {
        return confinement() == null || Objects.equals(confinement(), scope);
    }

    boolean expiredAt(Instant time) {
        Instant expiry = latest.expiresAt;
        return expiry != null && !time.isBefore(expiry);
    }

    public boolean liveAt(Instant time) {
        return stands() && !expiredAt(time);
    }

    boolean has(Map<String, String> wanted) {
        return attributes.entrySet().containsAll(wanted.entrySet());
    }

    /** The sequence of its last promotion, or 0. */
    public long promotedAt() {
        return Math.max(latest.replacedAt, approval == null ? 0 : approval.by().sequence());
    }

    Claim renewed(Writing writing) {
        return new Claim(stamp, digest, size, attributes, createdAt, writing, approval, withdrawal);
    }

    Claim signed(Signature signature) {
        List<Signature> signatures = Bounds.signatures(latest.signatures, List.of(signature));
        return renewed(new Writing(
                latest.sequence,
                latest.time,
                latest.usesBlobs,
                latest.expiresAt,
                latest.verdict,
                latest.replacedAt,
                signatures));
    }

    Claim approved(@Nullable Approval by) {
        return new Claim(stamp, digest, size, attributes, createdAt, latest, by, withdrawal);
    }

    Claim withdrawn(Withdrawal by) {
        return new Claim(stamp, digest, size, attributes, createdAt, latest, approval, by);
    }
}
