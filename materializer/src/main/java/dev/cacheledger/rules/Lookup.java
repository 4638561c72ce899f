package dev.cacheledger.rules;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Reason;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One lookup, on its way along redirects. The caller fetches each entry, since they may be on different nodes. */
public final class Lookup {
    public static final int MAX_HOPS = 32;

    private final KeyId id;
    private final ReadCriteria criteria;
    private final List<KeyId> via = new ArrayList<>(0);
    private @Nullable Entry first;
    private List<RankedClaim> firstClaims = List.of();

    public Lookup(KeyId id, ReadCriteria criteria) {
        this.id = id;
        this.criteria = criteria;
    }

    /** The key whose entry is needed now. */
    public KeyId next() {
        return via.isEmpty() ? id : via.get(via.size() - 1);
    }

    /** Takes the entry under {@link #next}, and returns the answer, or null when a redirect leads on. */
    public @Nullable Resolution visit(@Nullable Entry entry) {
        if (entry == null) {
            return miss(Reason.ABSENT);
        }
        ClaimRanking ranking = new ClaimRanking(entry, criteria, via);
        List<RankedClaim> ranked = ranking.rank();
        if (via.isEmpty()) {
            first = entry;
            firstClaims = ranked;
        }
        if (!ranked.isEmpty() && ranked.get(0).loss() == null) {
            return new Resolution.Found(trace(), entry, ranked.get(0));
        }
        StoredRedirect redirect = entry.redirectIn(criteria.scope());
        if (redirect == null) {
            return miss(ranking.missReason(ranked));
        }
        KeyId target = redirect.target().id();
        if (target.equals(id) || via.contains(target) || via.size() == MAX_HOPS) {
            return miss(Reason.LOOP);
        }
        via.add(target);
        return null;
    }

    private Resolution miss(Reason reason) {
        Reason given = reason == Reason.ABSENT && !via.isEmpty() ? Reason.DANGLING : reason;
        return new Resolution.Miss(trace(), given);
    }

    private Resolution.Trace trace() {
        return new Resolution.Trace(id, first, firstClaims, firstRedirect(), via);
    }

    private @Nullable StoredRedirect firstRedirect() {
        if (first == null || first.redirects().isEmpty()) {
            return null;
        }
        StoredRedirect standing = first.redirectIn(criteria.scope());
        return standing != null
                ? standing
                : first.redirects().stream()
                        .filter(p -> !p.stands())
                        .reduce((a, b) -> b)
                        .orElse(null);
    }
}
