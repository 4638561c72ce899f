package dev.cacheledger.rules;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Evict;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Lease;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Sign;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The one function through which every event reaches an entry: live, in a read of the past, and in a replay. */
public final class Rules {
    private static final RuleResult UNKNOWN_KEY = new RuleResult(null, Outcome.UNKNOWN);

    private Rules() {}

    /** {@code before} must have had every earlier selector applied; see {@link SelectorIndex#pending}. */
    public static RuleResult apply(@Nullable Entry before, LoggedEvent logged) {
        Change change = logged.event().change();
        Stamp stamp = logged.stamp();
        Entry entry = before == null ? null : before.after(logged);
        return switch (change.kind()) {
            case INSERT -> Inserts.apply(orNew(entry, ((Insert) change).key(), logged), (Insert) change, stamp);
            case REDIRECT -> redirect(orNew(entry, ((Redirect) change).from(), logged), (Redirect) change, stamp);
            case LEASE -> Leases.apply(orNew(entry, ((Lease) change).key(), logged), (Lease) change, stamp);
            case INVALIDATE ->
                new RuleResult(
                        entry == null ? null : Invalidations.apply(entry, (Invalidate) change, stamp), Outcome.APPLIED);
            case REVIEWED -> entry == null ? UNKNOWN_KEY : review(entry, (Reviewed) change, stamp);
            case SIGN -> entry == null ? UNKNOWN_KEY : sign(entry, (Sign) change, stamp);
            case EVICT -> entry == null ? UNKNOWN_KEY : evict(entry, (Evict) change, stamp);
        };
    }

    /**
     * The claims that a review is about. It lifts a value out of a scope only if no unconfined claim has that value:
     * otherwise approving one's own bytes would also publish whatever attributes a scope had claimed for them.
     */
    public static Predicate<Claim> concerning(Entry entry, Reviewed review) {
        Predicate<Claim> ofValue = claim -> claim.stands() && claim.digest().equals(review.digest());
        Predicate<Claim> unconfined = ofValue.and(claim -> claim.confinement() == null);
        return entry.claims().stream().anyMatch(unconfined) ? unconfined : ofValue;
    }

    /** The entry, or an empty one, whose next fencing token will be above {@code floor}. */
    public static Entry withTokensAbove(@Nullable Entry entry, Key key, long floor) {
        Entry before = entry == null ? Entry.empty(key) : entry;
        return before.withLeases(before.leases(), Math.max(floor, before.leasesGranted()));
    }

    private static Entry orNew(@Nullable Entry entry, Key key, LoggedEvent first) {
        return entry == null ? Entry.empty(key).after(first) : entry;
    }

    /** An approval is kept on the claims that it found, so it ends with them. It is for unscoped actors only. */
    private static RuleResult review(Entry entry, Reviewed review, Stamp stamp) {
        Predicate<Claim> concerned = concerning(entry, review);
        if (stamp.author().scope() != null || entry.claims().stream().noneMatch(concerned)) {
            return new RuleResult(entry, Outcome.UNKNOWN);
        }
        Approval approval = review.revoke() ? null : new Approval(stamp, review.note());
        Entry reviewed = entry.changingClaims(concerned, claim -> claim.approved(approval));
        return new RuleResult(reviewed.withClaims(Bounds.claims(reviewed.claims(), stamp.time())), Outcome.APPLIED);
    }

    /** The fold sees only one partition, so the server flattens a longer loop into a redirect from a key to itself. */
    private static RuleResult redirect(Entry entry, Redirect redirect, Stamp stamp) {
        if (redirect.to().equals(redirect.from())) {
            return new RuleResult(entry, Outcome.LOOP);
        }
        List<StoredRedirect> redirects = new ArrayList<>(entry.redirects());
        redirects.removeIf(
                stored -> Objects.equals(stored.scope(), stamp.author().scope()));
        redirects.add(new StoredRedirect(stamp, redirect.to(), null));
        return new RuleResult(entry.withRedirects(Bounds.redirects(redirects)), Outcome.APPLIED);
    }

    /** A claim holds only so many signatures, so a countersignature displaces none, and a scoped actor may add to none but its own scope's. */
    private static RuleResult sign(Entry entry, Sign sign, Stamp stamp) {
        Predicate<Claim> concerned = claim -> claim.stands()
                && claim.digest().equals(sign.digest())
                && claim.attributes().equals(sign.attributes())
                && (stamp.author().scope() == null || stamp.author().scope().equals(claim.confinement()));
        Predicate<Claim> withRoom =
                concerned.and(claim -> claim.latest().signatures().size() < Limits.SIGNATURES);
        if (entry.claims().stream().noneMatch(withRoom)) {
            return new RuleResult(
                    entry, entry.claims().stream().anyMatch(concerned) ? Outcome.CONFLICT : Outcome.UNKNOWN);
        }
        return new RuleResult(entry.changingClaims(withRoom, claim -> claim.signed(sign.signature())), Outcome.APPLIED);
    }

    private static RuleResult evict(Entry entry, Evict evict, Stamp stamp) {
        Predicate<Claim> lost = claim -> claim.stands()
                && claim.latest().usesBlobs()
                && claim.digest().equals(evict.digest())
                && claim.latest().time().equals(evict.writtenAt())
                && Objects.equals(claim.scope(), stamp.author().scope());
        if (entry.claims().stream().noneMatch(lost)) {
            return new RuleResult(entry, Outcome.UNKNOWN);
        }
        Withdrawal withdrawal = new Withdrawal(stamp, Withdrawal.Cause.EVICTED, null);
        return new RuleResult(entry.changingClaims(lost, claim -> claim.withdrawn(withdrawal)), Outcome.APPLIED);
    }
}
