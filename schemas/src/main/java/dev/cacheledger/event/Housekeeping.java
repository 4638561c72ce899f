package dev.cacheledger.event;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import java.time.Instant;
import java.util.List;

/**
 * A record by which one partition forgets. A node decides outside the fold, and appends what it decided, so the state
 * stays a function of the log. It is no {@link Event}: it has no sequence, no actor and no place in a history.
 */
@Internal
public sealed interface Housekeeping {

    /** The longest list in one record. */
    int MAX_ITEMS = 10_000;

    /** These entries have been served. */
    record Used(Namespace namespace, List<KeyId> ids) implements Housekeeping {
        public Used {
            ids = bounded(ids);
        }
    }

    /**
     * Moves the horizon, which begins a sweep.
     *
     * @param dropsUnused whether entries that have not been used since the horizon may go, and not only history
     * @param offset the records before it are sealed
     * @param sequence of the last event among them
     */
    record Advance(Instant horizon, boolean dropsUnused, long offset, long sequence) implements Housekeeping {
        public Advance {
            horizon = Times.checkTime("horizon", horizon);
        }
    }

    /** Drops each of these keys if the horizon allows it, and otherwise cuts its history. */
    record Forget(Namespace namespace, List<KeyId> ids) implements Housekeeping {
        public Forget {
            ids = bounded(ids.stream().distinct().toList());
        }
    }

    /** Deletes inline values by the sequences of their inserts, and receipts by the identities of their events. */
    record Erase(List<Long> values, List<Bytes> receipts) implements Housekeeping {
        private static final int IDENTITY_BYTES = 16;

        public Erase {
            values = bounded(values);
            receipts = bounded(receipts);
            if (receipts.stream().anyMatch(identity -> identity.size() != IDENTITY_BYTES)) {
                throw new BadInput("receipts", "must each have " + IDENTITY_BYTES + " bytes");
            }
        }
    }

    /**
     * Ends a sweep, which has written each selector that is before both {@code horizon} and {@code sequence} into every
     * entry that it hits.
     *
     * @param requests how many purges and {@link Request}s it saw
     */
    record Finish(Instant horizon, long sequence, long requests) implements Housekeeping {
        public Finish {
            horizon = Times.checkTime("horizon", horizon);
        }
    }

    /** Until the next {@link Used}, nobody records which entries are served. */
    record Unwatched() implements Housekeeping {}

    /** Asks for a sweep. */
    record Request() implements Housekeeping {}

    private static <T> List<T> bounded(List<T> items) {
        if (items.size() > MAX_ITEMS) {
            throw new BadInput("step", "lists " + items.size() + " items; the limit is " + MAX_ITEMS);
        }
        return List.copyOf(items);
    }
}
