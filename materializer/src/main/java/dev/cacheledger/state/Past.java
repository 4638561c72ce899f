package dev.cacheledger.state;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.Invalidations;
import dev.cacheledger.rules.Logged;
import dev.cacheledger.rules.Rules;
import dev.cacheledger.rules.Tombstones;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Folds a key's history up to a time, and reads the rest of it for purges. */
final class Past {
    private final Instant at;
    private @Nullable Entry entry;

    Past(Instant at) {
        this.at = at;
    }

    boolean visit(Recorded recorded) {
        Logged logged = recorded.logged();
        if (!logged.time().isAfter(at)) {
            entry = Rules.apply(entry, logged).entry();
        } else if (entry != null) {
            entry = Invalidations.applyLaterPurge(entry, logged);
        }
        return entry != null || !logged.time().isAfter(at);
    }

    /** A range purge is in the history only if it found a claim standing, so the selectors are asked as well. */
    @Nullable
    Entry entry(Tombstones tombstones) {
        Entry past = entry;
        for (Logged purge : past == null ? List.<Logged>of() : tombstones.purges(past)) {
            past = Invalidations.applyLaterPurge(requireNonNull(past), purge);
        }
        return past;
    }
}
