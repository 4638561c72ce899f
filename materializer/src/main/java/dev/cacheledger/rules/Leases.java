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

    static RuleResult apply(Entry entry, Lease lease, Stamp stamp) {
        return switch (lease.action()) {
            case ACQUIRE ->
                present(entry, lease, stamp) ? new RuleResult(entry, Outcome.PRESENT) : grant(entry, lease, stamp);
            case REFRESH -> grant(entry, lease, stamp);
            case RENEW -> renew(entry, lease, stamp);
            case RELEASE -> {
                long token = requireNonNull(lease.token());
                yield fences(entry, token, stamp.author())
                        ? refuse(entry, lease, stamp)
                        : new RuleResult(release(entry, token), Outcome.RELEASED);
            }
        };
    }

    /** Whether the lease has passed to another, or was broken by an invalidation. Expiry alone does not fence. */
    static boolean fences(Entry entry, long token, Author author) {
        return own(entry, token, author)
                .filter(leaseState -> leaseState.phase() != LeaseState.Phase.BROKEN)
                .isEmpty();
    }

    static Entry release(Entry entry, long token) {
        return entry.changingLeases(
                leaseState -> leaseState.token() == token, leaseState -> leaseState.in(LeaseState.Phase.RELEASED));
    }

    private static boolean present(Entry entry, Lease lease, Stamp stamp) {
        return entry.claims().stream()
                .anyMatch(claim -> claim.liveAt(stamp.time())
                        && claim.visibleIn(stamp.author().scope())
                        && claim.has(lease.attributes()));
    }

    private static RuleResult grant(Entry entry, Lease lease, Stamp stamp) {
        Optional<LeaseState> last = entry.leaseFor(stamp.author().scope(), lease.attributes());
        if (last.isPresent() && last.get().heldAt(stamp.time())) {
            return new RuleResult(entry, Outcome.HELD, last.get());
        }
        long token = entry.leasesGranted() + 1;
        LeaseState granted =
                new LeaseState(stamp, lease.attributes(), token, stamp.time().plus(lease.ttl()), LeaseState.Phase.OPEN);
        List<LeaseState> leases = new ArrayList<>(entry.leases());
        last.ifPresent(leases::remove);
        leases.add(granted);
        return new RuleResult(entry.withLeases(Bounds.leases(leases, stamp.time()), token), Outcome.GRANTED, granted);
    }

    private static RuleResult renew(Entry entry, Lease lease, Stamp stamp) {
        Optional<LeaseState> own = own(entry, requireNonNull(lease.token()), stamp.author())
                .filter(h -> h.phase() == LeaseState.Phase.OPEN);
        if (own.isEmpty()) {
            return refuse(entry, lease, stamp);
        }
        LeaseState old = own.get();
        LeaseState renewed = new LeaseState(
                old.stamp(), old.attributes(), old.token(), stamp.time().plus(lease.ttl()), old.phase());
        return new RuleResult(entry.changingLeases(old::equals, unused -> renewed), Outcome.GRANTED, renewed);
    }

    private static RuleResult refuse(Entry entry, Lease lease, Stamp stamp) {
        return entry.leaseFor(stamp.author().scope(), lease.attributes())
                .filter(leaseState -> leaseState.heldAt(stamp.time()))
                .map(leaseState -> new RuleResult(entry, Outcome.HELD, leaseState))
                .orElseGet(() -> new RuleResult(entry, Outcome.FENCED));
    }

    private static Optional<LeaseState> own(Entry entry, long token, Author author) {
        return entry.leases().stream()
                .filter(leaseState -> leaseState.token() == token && Objects.equals(leaseState.scope(), author.scope()))
                .findFirst();
    }
}
