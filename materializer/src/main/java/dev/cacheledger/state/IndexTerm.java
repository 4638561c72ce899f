package dev.cacheledger.state;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.Stamp;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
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
        RUN,
        LABEL,
        MARK
    }

    public static IndexTerm part(String name, String value) {
        return new IndexTerm(Kind.PART, name + "=" + value);
    }

    public static IndexTerm writer(String actor) {
        return new IndexTerm(Kind.WRITER, actor);
    }

    public static IndexTerm run(String run) {
        return new IndexTerm(Kind.RUN, run);
    }

    /** The trail's terms for whatever a job has written, the likely rarest first. */
    static List<IndexTerm> ofJob(@Nullable String run, Map<String, String> labels) {
        List<IndexTerm> terms = new ArrayList<>();
        if (run != null) {
            terms.add(run(run));
        }
        for (String name : LabelNames.INDEXED) {
            if (labels.containsKey(name)) {
                terms.add(new IndexTerm(Kind.LABEL, name + "=" + labels.get(name)));
            }
        }

        return terms;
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

    /** A job that replaces its own value, or a value that had expired, contradicts nobody. */
    private static boolean disagree(Claim earlier, Claim later) {
        Instant expiry = earlier.latest().expiresAt();
        return earlier.sequence() < later.sequence()
                && !earlier.digest().equals(later.digest())
                && earlier.attributes().equals(later.attributes())
                && (expiry == null || expiry.isAfter(later.stamp().time()))
                && (later.latest().replacedAt() == 0
                        || areRivals(earlier.stamp().author(), later.stamp().author()));
    }

    /** Under one token, two runs or two runners are still two witnesses. */
    private static boolean areRivals(Author one, Author other) {
        Map<String, String> ones = one.labels().values();
        Map<String, String> others = other.labels().values();
        return !(ones.entrySet().contains(LabelNames.MANIFEST)
                        && others.entrySet().contains(LabelNames.MANIFEST))
                && (!one.actor().equals(other.actor())
                        || differ(one.run(), other.run())
                        || differ(ones.get(LabelNames.RUNNER), others.get(LabelNames.RUNNER)));
    }

    private static boolean differ(@Nullable String one, @Nullable String other) {
        return one != null && other != null && !one.equals(other);
    }

    /** Each term costs an insert a row, so entries are not indexed by their labels. */
    private static List<IndexTerm> of(Stamp stamp) {
        Author author = stamp.author();
        return author.run() == null
                ? List.of(writer(author.actor()))
                : List.of(run(author.run()), writer(author.actor()));
    }

    static Set<IndexTerm> of(@Nullable Entry entry) {
        Set<IndexTerm> terms = new HashSet<>();
        if (entry == null) {
            return terms;
        }
        entry.key().parts().forEach((name, value) -> terms.add(part(name, value)));
        entry.redirects().forEach(redirect -> terms.addAll(of(redirect.stamp())));
        for (Claim claim : entry.claims()) {
            terms.addAll(of(claim.stamp()));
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
