package dev.cacheledger.acceptance.faults;

import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Reason;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** What the clients were told, and when. Times are from one monotonic clock; each value is written once. */
final class History {
    /** An end that never came: the operation may take effect at any time, or not at all. */
    static final long NEVER = Long.MAX_VALUE;

    /** The outcome is null if it was not acknowledged. */
    record Put(String key, String value, String run, Outcome outcome, long start, long end) {}

    /** By key, or by run. */
    record Withdrawn(String key, String run, long start, long end) {}

    /** A miss has a reason in place of a value. */
    record Got(int node, String key, String value, Reason reason, long start, long end) {}

    /** A selector, and for a claim of its run on each partition, whether it was withdrawn in the end. */
    record Swept(String run, List<Boolean> withdrawn) {}

    final Queue<Put> puts = new ConcurrentLinkedQueue<>();
    final Queue<Withdrawn> invalidations = new ConcurrentLinkedQueue<>();
    final Queue<Got> reads = new ConcurrentLinkedQueue<>();
    final List<Swept> selectors = new ArrayList<>();
    /** Each value's outcome, by the ledger's own histories at the end. */
    final Map<String, Outcome> recorded = new HashMap<>();

    List<String> verifyDifferences = List.of();
}
