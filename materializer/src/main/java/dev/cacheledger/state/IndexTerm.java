package dev.cacheledger.state;

import dev.cacheledger.model.Verdict;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Something to find entries by. An entry is never taken out of the index, so whoever reads it checks each entry again.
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
