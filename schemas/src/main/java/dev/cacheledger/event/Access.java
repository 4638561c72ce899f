package dev.cacheledger.event;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import java.time.Instant;
import java.util.List;

/** One record of the access trail: the lookups that one node answered in one namespace, over about a second. */
@Internal
public record Access(Namespace namespace, Instant time, List<Tally> tallies) {
    /** A decision, and how often it was made. */
    public record Tally(Decision decision, long count, Instant last) {
        public Tally {
            if (count < 1) {
                throw new BadInput("count", "must be at least 1");
            }
        }
    }

    public Access {
        time = Times.checkTime("time", time);
        tallies = List.copyOf(tallies);
    }
}
