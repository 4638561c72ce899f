package dev.cacheledger.query;

import java.util.List;

/** Which node has which partition. It may be out of date, which costs a retry and never a wrong answer. */
public interface Ownership {
    /** Whether this node owns the partition. */
    boolean isHere(int partition);

    /** Whether this node has a standby of the partition that can answer such a query. */
    boolean standsBy(int partition, Query<?> query);

    /** The {@code host:port} of the other nodes, the one thought to have the partition first. */
    List<String> candidates(int partition);
}
