package dev.cacheledger.rules;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import org.jspecify.annotations.Nullable;

/** The rules of the {@code invalidate} event. */
public final class Invalidations {
    private Invalidations() {}

    /** A scoped actor withdraws only what is confined to its own scope. */
    public static boolean hits(Invalidate invalidate, Author by, Claim claim) {
        return claim.stands() && selects(invalidate, by, claim);
    }

    public static boolean hits(Invalidate invalidate, Author by, StoredRedirect redirect) {
        return redirect.stands() && reaches(by, redirect.scope()) && matches(invalidate, redirect.stamp(), null);
    }

    /** Whether it hits any of the entry's claims or redirects. */
    public static boolean hits(Invalidate invalidate, Author by, Entry entry) {
        return entry.claims().stream().anyMatch(claim -> hits(invalidate, by, claim))
                || entry.redirects().stream().anyMatch(redirect -> hits(invalidate, by, redirect));
    }

    /** A lease is broken by a selector that names its key, or that would have hit a claim made at the grant. */
    static boolean hits(Invalidate invalidate, Author by, LeaseState leaseState) {
        return breakable(by, leaseState)
                && (namesKeys(invalidate.selector()) || matches(invalidate, leaseState.stamp(), null));
    }

    /** Whether it would hit the claim if that stood. */
    public static boolean selects(Invalidate invalidate, Author by, Claim claim) {
        return reaches(by, claim.confinement()) && matches(invalidate, claim.stamp(), claim.digest());
    }

    static boolean namesKeys(Selector selector) {
        return selector.id() != null || !selector.parts().isEmpty();
    }

    /** Of all that happened after {@code past}, an entry as it once stood, only a purge reaches back into it. */
    public static Entry applyLaterPurge(Entry past, LoggedEvent purge) {
        Invalidate invalidate = (Invalidate) purge.event().change();
        Withdrawal withdrawal = new Withdrawal(purge.stamp(), Withdrawal.Cause.PURGED, invalidate.reason());
        return past.changingClaims(
                claim -> claim.sequence() < purge.sequence()
                        && invalidate.covers(past.key())
                        && hits(invalidate, purge.event().author(), claim),
                claim -> claim.withdrawn(withdrawal));
    }

    static Entry apply(Entry entry, Invalidate invalidate, Stamp stamp) {
        if (!invalidate.covers(entry.key())) {
            return entry;
        }
        Author by = stamp.author();
        Withdrawal withdrawal = new Withdrawal(
                stamp,
                invalidate.purge() ? Withdrawal.Cause.PURGED : Withdrawal.Cause.INVALIDATED,
                invalidate.reason());
        return entry.changingLeases(
                        leaseState -> breaks(invalidate, by, entry, leaseState),
                        leaseState -> leaseState.in(LeaseState.Phase.BROKEN))
                .changingClaims(claim -> hits(invalidate, by, claim), claim -> claim.withdrawn(withdrawal))
                .withRedirects(entry.redirects().stream()
                        .map(p -> hits(invalidate, by, p) ? new StoredRedirect(p.stamp(), p.target(), withdrawal) : p)
                        .toList());
    }

    /** A lease is also broken when a value or a redirect that its holder could have read is invalidated. */
    private static boolean breaks(Invalidate invalidate, Author by, Entry entry, LeaseState leaseState) {
        StoredRedirect redirect = entry.redirectIn(leaseState.scope());
        boolean inputsWithdrawn = (redirect != null && hits(invalidate, by, redirect))
                || entry.claims().stream().anyMatch(c -> c.visibleIn(leaseState.scope()) && hits(invalidate, by, c));
        return hits(invalidate, by, leaseState) || (inputsWithdrawn && breakable(by, leaseState));
    }

    private static boolean breakable(Author by, LeaseState leaseState) {
        return leaseState.phase() != LeaseState.Phase.BROKEN && reaches(by, leaseState.scope());
    }

    private static boolean reaches(Author by, @Nullable String scope) {
        return by.scope() == null || by.scope().equals(scope);
    }

    private static boolean matches(Invalidate invalidate, Stamp stamp, @Nullable Digest digest) {
        return invalidate.selector().matches(stamp.author(), digest, stamp.time());
    }
}
