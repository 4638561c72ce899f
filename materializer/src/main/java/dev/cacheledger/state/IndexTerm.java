package dev.cacheledger.state;

import dev.cacheledger.model.Verdict;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Something to find entries by. Withdrawn claims count too, so whoever reads the index checks each entry again.
 */
public record IndexTerm(Kind kind, String text) {
    public static final IndexTerm INVESTIGATE = new IndexTerm(Kind.MARK, "investigate");
    public static final IndexTerm REVIEWED = new IndexTerm(Kind.MARK, "reviewed");
    /** The entry has had claims of two values. */
    public static final IndexTerm CONTESTED = new IndexTerm(Kind.MARK, "contested");

    /** What the text is. */
    public enum Kind {
        PART,
        WRITER,
        MARK
    }

    public static IndexTerm part(String name, String value) {
        return new IndexTerm(Kind.PART, name + "=" + value);
    }

    public static IndexTerm writer(String actor) {
        return new IndexTerm(Kind.WRITER, actor);
    }

    /** Whether the reason for a mark has not passed. */
    public boolean stillHolds(Entry entry) {
        List<Claim> standing = entry.claims().stream().filter(Claim::stands).toList();
        if (equals(INVESTIGATE)) {
            return standing.stream()
                    .anyMatch(claim -> claim.latest().verdict() == Verdict.INVESTIGATE
                            && standing.stream().noneMatch(other -> settles(other, claim)));
        }
        return !equals(CONTESTED)
                || standing.stream().anyMatch(claim -> standing.stream().anyMatch(other -> disagree(claim, other)));
    }

    /** A review of one value also settles the rivals that it outranks, which nobody is served. */
    private static boolean settles(Claim reviewed, Claim claim) {
        boolean outranks =
                reviewed.attributes().equals(claim.attributes()) && reviewed.promotedAt() > claim.promotedAt();
        return reviewed.approval() != null && (outranks || reviewed.digest().equals(claim.digest()));
    }

    /** A writer that replaces its own value, or a value that had expired, contradicts nobody. */
    private static boolean disagree(Claim earlier, Claim later) {
        Instant expiry = earlier.latest().expiresAt();
        return earlier.sequence() < later.sequence()
                && !earlier.digest().equals(later.digest())
                && earlier.attributes().equals(later.attributes())
                && (expiry == null || expiry.isAfter(later.stamp().time()))
                && (later.latest().replacedAt() == 0 || !earlier.writer().equals(later.writer()));
    }

    static Set<IndexTerm> of(@Nullable Entry entry) {
        Set<IndexTerm> terms = new HashSet<>();
        if (entry == null) {
            return terms;
        }
        entry.key().parts().forEach((name, value) -> terms.add(part(name, value)));
        entry.redirects()
                .forEach(redirect -> terms.add(writer(redirect.stamp().author().actor())));
        for (Claim claim : entry.claims()) {
            terms.add(writer(claim.writer()));
            if (claim.latest().verdict() == Verdict.INVESTIGATE) {
                terms.add(INVESTIGATE);
            }
            if (claim.approval() != null) {
                terms.add(REVIEWED);
            }
            if (!claim.digest().equals(entry.claims().get(0).digest())) {
                terms.add(CONTESTED);
            }
        }
        return terms;
    }
}
