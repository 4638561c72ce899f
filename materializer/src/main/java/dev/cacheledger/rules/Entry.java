package dev.cacheledger.rules;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that the ledger holds under one key.
 *
 * @param sequence of the last event applied; every selector before it has been applied too
 * @param time of that event
 * @param leasesGranted the last fencing token; counted per key, so that it does not depend on the partitioning
 * @param winnerContent the content of the likely winner, kept here to spare most reads a visit to the history
 */
public record Entry(
        Key key,
        long sequence,
        Instant time,
        List<Claim> claims,
        List<StoredRedirect> redirects,
        List<LeaseState> leases,
        long leasesGranted,
        @Nullable WinnerContent winnerContent) {

    /** The content of the insert with this sequence. */
    public record WinnerContent(long sequence, Content content) {}

    static Entry empty(Key key) {
        return new Entry(key, 0, Instant.EPOCH, List.of(), List.of(), List.of(), 0, null);
    }

    /** The content of {@code claim}, if it is at hand. */
    public @Nullable Content contentOf(Claim claim) {
        return winnerContent != null && winnerContent.sequence == claim.latest().sequence()
                ? winnerContent.content
                : null;
    }

    /** The redirect that a reader in {@code scope} follows: the later of its own scope's and the unscoped one. */
    public @Nullable StoredRedirect redirectIn(@Nullable String scope) {
        StoredRedirect latest = null;
        for (StoredRedirect stored : redirects) {
            if (stored.stands() && (stored.scope() == null || stored.scope().equals(scope))) {
                latest = stored;
            }
        }
        return latest;
    }

    public Optional<LeaseState> leaseFor(@Nullable String scope, Map<String, String> attributes) {
        return leases.stream()
                .filter(leaseState -> Objects.equals(leaseState.scope(), scope)
                        && leaseState.attributes().equals(attributes))
                .findFirst();
    }

    /** This entry with the claims of these sequences evicted, for a reader that found their blobs gone. */
    public Entry evicting(Set<Long> sequences) {
        return changingClaims(
                claim -> sequences.contains(claim.sequence()),
                claim -> claim.withdrawn(
                        new Withdrawal(new Stamp(sequence, time, Author.LEDGER), Withdrawal.Cause.EVICTED, null)));
    }

    Entry after(LoggedEvent logged) {
        return new Entry(
                key, logged.sequence(), logged.time(), claims, redirects, leases, leasesGranted, winnerContent);
    }

    Entry withClaims(List<Claim> claims) {
        return new Entry(key, sequence, time, claims, redirects, leases, leasesGranted, winnerContent);
    }

    Entry withRedirects(List<StoredRedirect> redirects) {
        return new Entry(key, sequence, time, claims, redirects, leases, leasesGranted, winnerContent);
    }

    Entry withLeases(List<LeaseState> leases, long leasesGranted) {
        return new Entry(key, sequence, time, claims, redirects, leases, leasesGranted, winnerContent);
    }

    public Entry withWinnerContent(@Nullable WinnerContent winnerContent) {
        return new Entry(key, sequence, time, claims, redirects, leases, leasesGranted, winnerContent);
    }

    Entry changingClaims(Predicate<Claim> which, UnaryOperator<Claim> change) {
        return withClaims(
                claims.stream().map(c -> which.test(c) ? change.apply(c) : c).toList());
    }

    Entry changingLeases(Predicate<LeaseState> which, UnaryOperator<LeaseState> change) {
        return withLeases(
                leases.stream().map(h -> which.test(h) ? change.apply(h) : h).toList(), leasesGranted);
    }

    /** The unreviewed claims of other values that {@code winner} keeps from its readers, if it leads them all. */
    public List<Claim> outrankedBy(Claim winner) {
        List<Claim> rivals = claims.stream()
                .filter(claim -> claim.stands()
                        && claim.attributes().equals(winner.attributes())
                        && Objects.equals(claim.confinement(), winner.confinement()))
                .sorted(Claim.BEST_FIRST)
                .toList();
        boolean leads = rivals.stream()
                .filter(claim -> !claim.expiredAt(time))
                .findFirst()
                .filter(best -> best.digest().equals(winner.digest()))
                .isPresent();
        return rivals.stream()
                .filter(claim ->
                        leads && claim.approval() == null && !claim.digest().equals(winner.digest()))
                .toList();
    }

    /** The claims that a selector matches, withdrawn ones included, if it covers this key. */
    public Stream<Claim> claimsMatching(Selector selector) {
        return claims.stream()
                .filter(claim -> selector.matches(
                        claim.stamp().author(), claim.digest(), claim.stamp().time()));
    }

    /** Likewise. */
    public Stream<StoredRedirect> redirectsMatching(Selector selector) {
        return redirects.stream()
                .filter(redirect -> selector.matches(
                        redirect.stamp().author(), null, redirect.stamp().time()));
    }
}
