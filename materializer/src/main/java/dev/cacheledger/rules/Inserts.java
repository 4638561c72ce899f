package dev.cacheledger.rules;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Verdict;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The rules of the {@code insert} event. {@link Outcome} lists the results in their order of precedence. */
final class Inserts {
    /** Past this, a content's list of blobs would slow down every read of the entry. */
    private static final int MAX_WINNER_NEEDS = 256;

    private Inserts() {}

    static RuleResult apply(Entry entry, Insert insert, Stamp stamp) {
        Terms terms = insert.terms();
        if (terms.lease() != null && Leases.fences(entry, terms.lease(), stamp.author())) {
            return new RuleResult(entry, Outcome.FENCED);
        }
        List<Claim> rivals = rivals(entry, terms, stamp);
        Digest served = rivals.isEmpty() ? null : rivals.get(0).digest();
        if (terms.expect() != null && !Objects.equals(terms.expect().digest(), served)) {
            return new RuleResult(entry, Outcome.MISMATCH);
        }
        Outcome outcome = compare(insert, stamp, rivals);
        if (insert.isImmutable() && outcome != Outcome.DUPLICATE && wouldDisplace(entry, outcome, stamp)) {
            Entry unchanged = terms.lease() == null ? entry : Leases.release(entry, terms.lease());
            return new RuleResult(unchanged, outcome == Outcome.CONFIRMED ? outcome : Outcome.CONFLICT);
        }
        Entry next = outcome == Outcome.DUPLICATE
                ? renew(entry, ownClaim(rivals, insert, stamp).orElseThrow(), insert, stamp)
                : add(entry, insert, stamp);
        if (terms.lease() != null) {
            next = Leases.release(next, terms.lease());
        }
        return new RuleResult(keepWinnerContent(next, insert.content(), outcome, stamp), outcome);
    }

    /** Whether one more claim would hide the key's redirect, or crowd a live claim out of the entry. */
    private static boolean wouldDisplace(Entry entry, Outcome outcome, Stamp stamp) {
        String scope = stamp.author().scope();
        long live = entry.claims().stream()
                .filter(claim -> claim.liveAt(stamp.time()) && (claim.confinement() == null) == (scope == null))
                .count();
        return live >= Bounds.CLAIMS || (outcome != Outcome.CONFIRMED && entry.redirectIn(scope) != null);
    }

    /** The live claims with the same attributes that the writer can see, best first. */
    private static List<Claim> rivals(Entry entry, Terms terms, Stamp stamp) {
        return entry.claims().stream()
                .filter(claim -> claim.liveAt(stamp.time())
                        && claim.visibleIn(stamp.author().scope())
                        && claim.attributes().equals(terms.attributes()))
                .sorted(Claim.BEST_FIRST)
                .toList();
    }

    private static Outcome compare(Insert insert, Stamp stamp, List<Claim> rivals) {
        Digest digest = insert.content().digest();
        if (rivals.isEmpty()) {
            return Outcome.STORED;
        } else if (insert.terms().mode() == Mode.REPLACE
                && !rivals.get(0).digest().equals(digest)) {
            return Outcome.REPLACED;
        } else if (ownClaim(rivals, insert, stamp).isPresent()) {
            return Outcome.DUPLICATE;
        }
        return rivals.stream().anyMatch(claim -> claim.digest().equals(digest)) ? Outcome.CONFIRMED : Outcome.CONFLICT;
    }

    /** Once a review has lifted a claim out of its scope, its scoped writer can no longer alter it. */
    private static Optional<Claim> ownClaim(List<Claim> rivals, Insert insert, Stamp stamp) {
        Author author = stamp.author();
        return rivals.stream()
                .filter(claim -> claim.digest().equals(insert.content().digest())
                        && claim.writer().equals(author.actor())
                        && Objects.equals(claim.scope(), author.scope())
                        && Objects.equals(claim.confinement(), author.scope()))
                .findFirst();
    }

    private static Entry add(Entry entry, Insert insert, Stamp stamp) {
        Content content = insert.content();
        Terms terms = insert.terms();
        Instant createdAt = requireNonNullElse(terms.aging().createdAt(), stamp.time());
        Claim.Writing writing = writing(insert, stamp, terms.verdict(), 0, List.of());
        List<Claim> claims = new ArrayList<>(entry.claims());
        claims.add(
                new Claim(stamp, content.digest(), content.size(), terms.attributes(), createdAt, writing, null, null));
        return entry.withClaims(Bounds.claims(claims, stamp.time()));
    }

    /** Only a review clears an alert, so a renewal cannot soften the verdict. */
    private static Entry renew(Entry entry, Claim own, Insert insert, Stamp stamp) {
        Claim.Writing before = own.latest();
        Verdict verdict = before.verdict() == Verdict.INVESTIGATE
                ? Verdict.INVESTIGATE
                : insert.terms().verdict();
        Claim.Writing writing = writing(insert, stamp, verdict, before.replacedAt(), before.signatures());
        Claim.Writing next = insert.isImmutable() ? extended(before, writing) : writing;
        return entry.changingClaims(claim -> claim.sequence() == own.sequence(), claim -> claim.renewed(next));
    }

    /** A renewal that can only put off the expiry and add signatures. The content and the verdict stay. */
    private static Claim.Writing extended(Claim.Writing before, Claim.Writing asked) {
        Instant old = before.expiresAt();
        Instant wanted = asked.expiresAt();
        return new Claim.Writing(
                before.sequence(),
                before.time(),
                before.usesBlobs(),
                old == null || wanted == null ? null : Collections.max(List.of(old, wanted)),
                before.verdict(),
                before.replacedAt(),
                asked.signatures().containsAll(before.signatures()) ? asked.signatures() : before.signatures());
    }

    private static Claim.Writing writing(
            Insert insert, Stamp stamp, Verdict verdict, long replacedAt, List<Signature> signatures) {
        Terms terms = insert.terms();
        return new Claim.Writing(
                stamp.sequence(),
                stamp.time(),
                insert.content().usesBlobs(),
                terms.aging().expiry(stamp.time()),
                verdict,
                terms.mode() == Mode.REPLACE ? stamp.sequence() : replacedAt,
                Bounds.signatures(signatures, terms.signatures()));
    }

    /** Keeps the content at hand if its claim now leads, unless that would displace what unscoped readers get. */
    private static Entry keepWinnerContent(Entry entry, Content content, Outcome outcome, Stamp stamp) {
        boolean displaces = outcome == Outcome.CONFLICT || stamp.author().scope() != null;
        if (content.needs().size() > MAX_WINNER_NEEDS || (displaces && entry.winnerContent() != null)) {
            return entry;
        }
        Optional<Claim> leader =
                entry.claims().stream().filter(c -> c.liveAt(stamp.time())).min(Claim.BEST_FIRST);
        boolean leads = leader.isPresent() && leader.get().latest().sequence() == stamp.sequence();
        return leads ? entry.withWinnerContent(new Entry.WinnerContent(stamp.sequence(), content)) : entry;
    }
}
