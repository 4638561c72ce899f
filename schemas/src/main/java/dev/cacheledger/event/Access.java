package dev.cacheledger.event;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import java.time.Instant;
import java.util.List;

/**
 * One record of the access trail: the lookups that one node answered in one namespace, over about a second.
 *
 * @param dropped how many lookups the node has failed to record since it last said so
 */
@Internal
public record Access(Namespace namespace, Instant time, List<Tally> tallies, List<Activity> activities, long dropped) {
    /** A decision, and how often it was made. */
    public record Tally(Decision decision, long count, Instant first, Instant last) {
        public Tally {
            if (count < 1) {
                throw new BadInput("count", "must be at least 1");
            }
        }

        public Tally plus(Tally later) {
            return new Tally(
                    decision, count + later.count, Times.earlier(first, later.first), Times.later(last, later.last));
        }
    }

    /** What a run did besides lookups: it wrote, or was sent {@code blobBytes} of blobs by their hashes. */
    public record Activity(Author author, long blobBytes, Instant first, Instant last) {
        public Activity plus(Activity later) {
            return new Activity(
                    author,
                    blobBytes + later.blobBytes,
                    Times.earlier(first, later.first),
                    Times.later(last, later.last));
        }
    }

    public Access {
        time = Times.checkTime("time", time);
        tallies = List.copyOf(tallies);
        activities = List.copyOf(activities);
    }

    public Access(Namespace namespace, Instant time, List<Tally> tallies) {
        this(namespace, time, tallies, List.of(), 0);
    }
}
