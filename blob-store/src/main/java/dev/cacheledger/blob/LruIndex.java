package dev.cacheledger.blob;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Every blob's size and last use, in the order of that use. Scoped and unscoped blobs are in separate lists. */
final class LruIndex {
    private static final class Slot {
        long size;
        long usedAt;
        int holders;
    }

    private static final class LruList {
        final Map<BlobKey, Slot> slots = new LinkedHashMap<>();
        long bytes;
    }

    private final LruList unscoped = new LruList();
    private final LruList scoped = new LruList();

    /** Marks a blob as the most recently used, and adds {@code holders}, which may be negative, to its reference count. */
    synchronized void use(BlobKey key, long size, long now, int holders) {
        LruList list = listOf(key.scope() != null);
        Slot slot = Objects.requireNonNullElseGet(list.slots.remove(key), Slot::new);
        list.bytes += size - slot.size;
        slot.size = size;
        slot.usedAt = now;
        slot.holders = Math.max(0, slot.holders + holders);
        list.slots.put(key, slot);
    }

    /** Like {@link #use}, but only for a blob that is known. Returns whether it is. */
    synchronized boolean useAgain(BlobKey key, long now, int holders) {
        Slot slot = listOf(key.scope() != null).slots.get(key);
        if (slot != null) {
            use(key, slot.size, now, holders);
        }
        return slot != null;
    }

    synchronized void forget(BlobKey key) {
        LruList list = listOf(key.scope() != null);
        Slot slot = list.slots.remove(key);
        list.bytes -= slot == null ? 0 : slot.size;
    }

    /** Forgets a blob if it {@link #isIdle}, and returns whether it was. */
    synchronized boolean forgetIfIdle(BlobKey key, long cutoff) {
        boolean idle = isIdle(key, cutoff);
        if (idle) {
            forget(key);
        }
        return idle;
    }

    /** Whether nobody holds a blob, or has used it after {@code cutoff}. */
    synchronized boolean isIdle(BlobKey key, long cutoff) {
        Slot slot = listOf(key.scope() != null).slots.get(key);
        return slot != null && slot.holders == 0 && slot.usedAt <= cutoff;
    }

    /** Up to {@code limit} idle blobs, scoped or unscoped, the least recently used first. */
    synchronized List<BlobKey> idle(boolean inScope, long cutoff, Set<BlobKey> except, int limit) {
        return listOf(inScope).slots.entrySet().stream()
                .takeWhile(slot -> slot.getValue().usedAt <= cutoff)
                .filter(slot -> slot.getValue().holders == 0 && !except.contains(slot.getKey()))
                .map(Map.Entry::getKey)
                .limit(limit)
                .toList();
    }

    synchronized long bytes(boolean inScope) {
        return listOf(inScope).bytes;
    }

    synchronized int count(boolean inScope) {
        return listOf(inScope).slots.size();
    }

    synchronized Map<BlobKey, Long> snapshot() {
        Map<BlobKey, Long> times = new LinkedHashMap<>();
        List.of(unscoped, scoped).forEach(list -> list.slots.forEach((key, slot) -> times.put(key, slot.usedAt)));
        return times;
    }

    private LruList listOf(boolean inScope) {
        return inScope ? scoped : unscoped;
    }
}
