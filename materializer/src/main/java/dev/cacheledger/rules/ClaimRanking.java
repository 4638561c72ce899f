package dev.cacheledger.rules;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Signature;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Reason;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Ranks one entry's claims for one reader. */
final class ClaimRanking {
    private static final Comparator<RankedClaim> SERVED_FIRST = Comparator.comparing(
                    (RankedClaim candidate) -> !candidate.eligible())
            .thenComparing(RankedClaim::expired)
            .thenComparing(RankedClaim::claim, Claim.BEST_FIRST);

    private final Entry entry;
    private final ReadCriteria criteria;
    private final boolean redirected;

    /** {@code via} has the keys that redirects led to. Reviews and signatures do not count through a redirect. */
    ClaimRanking(Entry entry, ReadCriteria criteria, List<KeyId> via) {
        this.entry = entry;
        this.criteria = criteria;
        this.redirected = !via.isEmpty();
    }

    /** Every claim, the best first. Only the first can be the winner. */
    List<RankedClaim> rank() {
        List<RankedClaim> ranked = new ArrayList<>(entry.claims().size());
        for (Claim claim : entry.claims()) {
            boolean reviewed = reviewed(claim);
            Loss loss = objection(claim, reviewed);
            // A signature's expiry binds too, or anyone who can write could renew what was signed for a day.
            Optional<Instant> vouched = loss == null ? vouchedUntil(claim) : Optional.of(Instant.MAX);
            boolean expired = claim.expiredAt(criteria.at())
                    || vouched.filter(until -> !until.isAfter(criteria.at())).isPresent();
            ranked.add(new RankedClaim(claim, vouched.isEmpty() ? Loss.UNSIGNED : loss, expired, reviewed));
        }
        ranked.sort(SERVED_FIRST);
        for (int i = 1; i < ranked.size() && ranked.get(i).eligible(); i++) {
            RankedClaim loser = ranked.get(i);
            Loss loss = loser.expired() && !ranked.get(0).expired() ? Loss.EXPIRED : Loss.OUTRANKED;
            ranked.set(i, new RankedClaim(loser.claim(), loss, loser.expired(), loser.reviewed()));
        }
        return ranked;
    }

    /** Why none of {@code ranked} is served: what befell the claims that the reader wanted, else that there are none. */
    Reason missReason(List<RankedClaim> ranked) {
        List<RankedClaim> wanted = ranked.stream()
                .filter(j -> j.claim().has(criteria.attributes()))
                .toList();
        if (wanted.stream().anyMatch(j -> j.claim().stands() && j.claim().visibleIn(criteria.scope()))) {
            return Reason.UNTRUSTED;
        }
        Optional<Withdrawal> last = wanted.stream()
                .filter(j -> j.claim().visibleIn(criteria.scope()))
                .map(j -> requireNonNull(j.claim().withdrawal()))
                .max(Comparator.comparingLong(withdrawal -> withdrawal.by().sequence()));
        if (last.isPresent()) {
            return last.get().cause() == Withdrawal.Cause.EVICTED ? Reason.EVICTED : Reason.INVALIDATED;
        } else if (wanted.stream().anyMatch(j -> j.claim().stands())) {
            return Reason.UNTRUSTED;
        } else if (wanted.size() < ranked.size()) {
            return Reason.NO_MATCH;
        }
        boolean redirectWithdrawn = entry.redirects().stream().anyMatch(p -> !p.stands());
        return redirectWithdrawn || !wanted.isEmpty() ? Reason.INVALIDATED : Reason.ABSENT;
    }

    private @Nullable Loss objection(Claim claim, boolean reviewed) {
        Withdrawal withdrawal = claim.withdrawal();
        if (withdrawal != null) {
            return withdrawal.cause() == Withdrawal.Cause.EVICTED ? Loss.EVICTED : Loss.INVALIDATED;
        } else if (!claim.visibleIn(criteria.scope())) {
            return Loss.OUT_OF_SCOPE;
        } else if (!claim.has(criteria.attributes())) {
            return Loss.NO_MATCH;
        } else if (criteria.minWriters() > 1
                && agreeing(claim).map(Claim::writer).distinct().count() < criteria.minWriters()) {
            return Loss.TOO_FEW_WRITERS;
        }
        return criteria.reviewedOnly() && !reviewed ? Loss.UNREVIEWED : null;
    }

    /** A signature is for one key, so none counts for a reader who asked for another. */
    private Optional<Instant> vouchedUntil(Claim claim) {
        Trust trust = criteria.trust();
        if (trust == null) {
            return Optional.of(Instant.MAX);
        }
        Stream<Signature> signatures = agreeing(claim)
                .filter(other -> !redirected && other.attributes().equals(claim.attributes()))
                .flatMap(other -> other.latest().signatures().stream());
        return trust.vouchedUntil(entry.key(), claim, signatures, criteria.at());
    }

    private Stream<Claim> agreeing(Claim claim) {
        return entry.claims().stream()
                .filter(other -> other.stands()
                        && other.visibleIn(criteria.scope())
                        && other.has(criteria.attributes())
                        && other.digest().equals(claim.digest()));
    }

    /** A later claim of an approved value shares the approval, for as long as an approved claim lives. */
    private boolean reviewed(Claim claim) {
        if (redirected || !claim.stands()) {
            return false;
        }
        for (Claim other : entry.claims()) {
            if (other.approval() != null
                    && other.liveAt(criteria.at())
                    && other.digest().equals(claim.digest())) {
                return true;
            }
        }
        return claim.approval() != null;
    }
}
