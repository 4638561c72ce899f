package dev.cacheledger.rules;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Lease;
import dev.cacheledger.model.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The rules of the {@code lease} event. Each scope has its own leases, so that none can block another. */
final class Leases {
    private Leases() {}

    static Applied apply(Entry entry, Lease lease, Stamp stamp) {
        return switch (lease.action()) {
            case ACQUIRE ->
                present(entry, lease, stamp) ? new Applied(entry, Outcome.PRESENT) : grant(entry, lease, stamp);
            case REFRESH -> grant(entry, lease, stamp);
            case RENEW -> renew(entry, lease, stamp);
            case RELEASE -> {
                long token = requireNonNull(lease.token());
                yield fences(entry, token, stamp.author())
                        ? refuse(entry, lease, stamp)
                        : new Applied(release(entry, token), Outcome.RELEASED);
            }
        };
    }

    /** Whether the lease has passed to another, or was broken by an invalidation. Expiry alone does not fence. */
    static boolean fences(Entry entry, long token, Author author) {
        return own(entry, token, author)
                .filter(hold -> hold.state() != Hold.State.BROKEN)
                .isEmpty();
    }

    static Entry release(Entry entry, long token) {
        return entry.changingHolds(hold -> hold.token() == token, hold -> hold.in(Hold.State.RELEASED));
    }

    private static boolean present(Entry entry, Lease lease, Stamp stamp) {
        return entry.claims().stream()
                .anyMatch(claim -> claim.liveAt(stamp.time())
                        && claim.visibleIn(stamp.author().scope())
                        && claim.has(lease.attributes()));
    }

    private static Applied grant(Entry entry, Lease lease, Stamp stamp) {
        Optional<Hold> last = entry.holdFor(stamp.author().scope(), lease.attributes());
        if (last.isPresent() && last.get().heldAt(stamp.time())) {
            return new Applied(entry, Outcome.HELD, last.get());
        }
        long token = entry.leasesGranted() + 1;
        Hold granted = new Hold(stamp, lease.attributes(), token, stamp.time().plus(lease.ttl()), Hold.State.OPEN);
        List<Hold> holds = new ArrayList<>(entry.holds());
        last.ifPresent(holds::remove);
        holds.add(granted);
        return new Applied(entry.withHolds(Bounds.holds(holds, stamp.time()), token), Outcome.GRANTED, granted);
    }

    private static Applied renew(Entry entry, Lease lease, Stamp stamp) {
        Optional<Hold> own =
                own(entry, requireNonNull(lease.token()), stamp.author()).filter(h -> h.state() == Hold.State.OPEN);
        if (own.isEmpty()) {
            return refuse(entry, lease, stamp);
        }
        Hold old = own.get();
        Hold renewed = new Hold(
                old.stamp(), old.attributes(), old.token(), stamp.time().plus(lease.ttl()), old.state());
        return new Applied(entry.changingHolds(old::equals, unused -> renewed), Outcome.GRANTED, renewed);
    }

    private static Applied refuse(Entry entry, Lease lease, Stamp stamp) {
        return entry.holdFor(stamp.author().scope(), lease.attributes())
                .filter(hold -> hold.heldAt(stamp.time()))
                .map(hold -> new Applied(entry, Outcome.HELD, hold))
                .orElseGet(() -> new Applied(entry, Outcome.FENCED));
    }

    private static Optional<Hold> own(Entry entry, long token, Author author) {
        return entry.holds().stream()
                .filter(hold -> hold.token() == token && Objects.equals(hold.scope(), author.scope()))
                .findFirst();
    }
}
