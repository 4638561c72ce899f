package dev.cacheledger.state;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.rules.Entry;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Decoded entries of the keys that are read again and again. A key gets in only when it is read twice in short order:
 * an entry that is cached and never read costs more in garbage collection than it did to load.
 */
final class EntryCache {
    /** About what the objects of a decoded entry add to its bytes. */
    private static final int ENTRY_OVERHEAD = 1200;

    private static final int RECENT_SLOTS = 1 << 14;

    /** An entry with every selector up to the sequence {@code through} applied. */
    record Settled(Entry entry, long through) {}

    /** Holds an entry, which readers replace as they apply selectors to it. */
    static final class Slot {
        volatile Settled settled;
        private final int weight;

        Slot(Entry entry, int storedBytes) {
            this.settled = new Settled(entry, 0);
            this.weight = storedBytes + ENTRY_OVERHEAD;
        }
    }

    private final Cache<KeyId, Slot> cache;

    /** The hashes of keys that were lately loaded. Threads race on it, which at worst admits a key early or late. */
    private final int[] recent = new int[RECENT_SLOTS];

    EntryCache(long maxBytes) {
        this.cache = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(maxBytes)
                .weigher((KeyId id, Slot slot) -> slot.weight)
                .build();
    }

    /** A load and a {@link #forget} of one id exclude each other, so a load that raced with a write does not outlive it. */
    @Nullable
    Slot get(KeyId id, Supplier<@Nullable Slot> load) {
        Slot slot = cache.getIfPresent(id);
        if (slot != null) {
            return slot;
        }
        return isRepeat(id) ? cache.get(id, unused -> load.get()) : load.get();
    }

    void forget(KeyId id) {
        cache.invalidate(id);
    }

    private boolean isRepeat(KeyId id) {
        int hash = id.hashCode();
        int place = hash & (RECENT_SLOTS - 1);
        boolean repeat = recent[place] == hash;
        recent[place] = hash;
        return repeat;
    }
}
