package dev.cacheledger.blob;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Every blob's size and last use, in the order of that use. Scoped blobs are kept in a lane of their own. */
final class Recency {
    private static final class Slot {
        long size;
        long usedAt;
        int holders;
    }

    private static final class Lane {
        final Map<BlobKey, Slot> slots = new LinkedHashMap<>();
        long bytes;
    }

    private final Lane unscoped = new Lane();
    private final Lane scoped = new Lane();

    /** Moves a blob to the end of its lane, and changes the number of those who hold it. */
    synchronized void use(BlobKey key, long size, long now, int holders) {
        Lane lane = laneOf(key.scope() != null);
        Slot slot = Objects.requireNonNullElseGet(lane.slots.remove(key), Slot::new);
        lane.bytes += size - slot.size;
        slot.size = size;
        slot.usedAt = now;
        slot.holders = Math.max(0, slot.holders + holders);
        lane.slots.put(key, slot);
    }

    /** Like {@link #use}, but only for a blob that is known. Returns whether it is. */
    synchronized boolean useAgain(BlobKey key, long now, int holders) {
        Slot slot = laneOf(key.scope() != null).slots.get(key);
        if (slot != null) {
            use(key, slot.size, now, holders);
        }
        return slot != null;
    }

    synchronized void forget(BlobKey key) {
        Lane lane = laneOf(key.scope() != null);
        Slot slot = lane.slots.remove(key);
        lane.bytes -= slot == null ? 0 : slot.size;
    }

    /** Returns whether it did. */
    synchronized boolean forgetIfIdle(BlobKey key, long cutoff) {
        boolean idle = isIdle(key, cutoff);
        if (idle) {
            forget(key);
        }
        return idle;
    }

    /** Whether nobody holds a blob, or has used it after {@code cutoff}. */
    synchronized boolean isIdle(BlobKey key, long cutoff) {
        Slot slot = laneOf(key.scope() != null).slots.get(key);
        return slot != null && slot.holders == 0 && slot.usedAt <= cutoff;
    }

    /** Up to {@code limit} idle blobs of a lane, the least recently used first. */
    synchronized List<BlobKey> idle(boolean inScope, long cutoff, Set<BlobKey> except, int limit) {
        return laneOf(inScope).slots.entrySet().stream()
                .takeWhile(slot -> slot.getValue().usedAt <= cutoff)
                .filter(slot -> slot.getValue().holders == 0 && !except.contains(slot.getKey()))
                .map(Map.Entry::getKey)
                .limit(limit)
                .toList();
    }

    synchronized long bytes(boolean inScope) {
        return laneOf(inScope).bytes;
    }

    synchronized int count(boolean inScope) {
        return laneOf(inScope).slots.size();
    }

    synchronized Map<BlobKey, Long> snapshot() {
        Map<BlobKey, Long> times = new LinkedHashMap<>();
        List.of(unscoped, scoped).forEach(lane -> lane.slots.forEach((key, slot) -> times.put(key, slot.usedAt)));
        return times;
    }

    private Lane laneOf(boolean inScope) {
        return inScope ? scoped : unscoped;
    }
}
