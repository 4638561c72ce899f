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

/** Folds a key's history from a checkpoint up to a time, so that the cost does not depend on the history's length. */
final class Past {
    private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

    private final Instant at;
    private @Nullable Entry entry;

    /** {@code checkpoint} is the key's last one that is not after {@code at}, if it has one. */
    Past(Instant at, @Nullable Entry checkpoint) {
        this.at = at;
        this.entry = checkpoint;
    }

    /** True of one sequence in 64, scattered so that keys which take turns all get their share. */
    static boolean isCheckpoint(long sequence) {
        return Long.numberOfLeadingZeros(sequence * GOLDEN_RATIO) >= 6;
    }

    /** Reads on to the next checkpoint, since an imported event can be dated later than those that follow it. */
    boolean visit(Recorded recorded) {
        Logged logged = recorded.logged();
        if (logged.time().isAfter(at)) {
            return !isCheckpoint(logged.sequence());
        }
        entry = Rules.apply(entry, logged).entry();
        return true;
    }

    /** What has since been purged stays withdrawn. */
    @Nullable
    Entry entry(Tombstones tombstones) {
        Entry past = entry;
        for (Logged purge : past == null ? List.<Logged>of() : tombstones.purges(past)) {
            past = Invalidations.applyLaterPurge(requireNonNull(past), purge);
        }
        return past;
    }
}
