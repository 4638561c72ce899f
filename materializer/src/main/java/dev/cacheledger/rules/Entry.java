package dev.cacheledger.rules;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.model.Key;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * All that the ledger holds under one key.
 *
 * @param sequence of the last event applied; every selector before it has been applied too
 * @param time of that event
 * @param leasesGranted the last fencing token; counted per key, so that it does not depend on the partitioning
 * @param front the content of the likely winner, kept here to spare most reads a visit to the history
 */
public record Entry(
        Key key,
        long sequence,
        Instant time,
        List<Claim> claims,
        List<Pointer> redirects,
        List<Hold> holds,
        long leasesGranted,
        @Nullable Front front) {

    /** The content of the insert with this sequence. */
    public record Front(long sequence, Content content) {}

    static Entry empty(Key key) {
        return new Entry(key, 0, Instant.EPOCH, List.of(), List.of(), List.of(), 0, null);
    }

    /** The content of {@code claim}, if it is at hand. */
    public @Nullable Content contentOf(Claim claim) {
        return front != null && front.sequence == claim.latest().sequence() ? front.content : null;
    }

    /** The redirect that a reader in {@code scope} follows: the later of its own scope's and the unscoped one. */
    public @Nullable Pointer redirectIn(@Nullable String scope) {
        Pointer latest = null;
        for (Pointer pointer : redirects) {
            if (pointer.stands() && (pointer.scope() == null || pointer.scope().equals(scope))) {
                latest = pointer;
            }
        }
        return latest;
    }

    public Optional<Hold> holdFor(@Nullable String scope, Map<String, String> attributes) {
        return holds.stream()
                .filter(hold ->
                        Objects.equals(hold.scope(), scope) && hold.attributes().equals(attributes))
                .findFirst();
    }

    /** This entry with the claims of these sequences evicted, for a reader that found their blobs gone. */
    public Entry evicting(Set<Long> sequences) {
        return changingClaims(
                claim -> sequences.contains(claim.sequence()),
                claim -> claim.withdrawn(
                        new Withdrawal(new Stamp(sequence, time, Author.LEDGER), Withdrawal.Cause.EVICTED, null)));
    }

    Entry after(Logged logged) {
        return new Entry(key, logged.sequence(), logged.time(), claims, redirects, holds, leasesGranted, front);
    }

    Entry withClaims(List<Claim> claims) {
        return new Entry(key, sequence, time, claims, redirects, holds, leasesGranted, front);
    }

    Entry withRedirects(List<Pointer> redirects) {
        return new Entry(key, sequence, time, claims, redirects, holds, leasesGranted, front);
    }

    Entry withHolds(List<Hold> holds, long leasesGranted) {
        return new Entry(key, sequence, time, claims, redirects, holds, leasesGranted, front);
    }

    Entry withFront(@Nullable Front front) {
        return new Entry(key, sequence, time, claims, redirects, holds, leasesGranted, front);
    }

    Entry changingClaims(Predicate<Claim> which, UnaryOperator<Claim> change) {
        return withClaims(
                claims.stream().map(c -> which.test(c) ? change.apply(c) : c).toList());
    }

    Entry changingHolds(Predicate<Hold> which, UnaryOperator<Hold> change) {
        return withHolds(
                holds.stream().map(h -> which.test(h) ? change.apply(h) : h).toList(), leasesGranted);
    }
}
