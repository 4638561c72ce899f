package dev.cacheledger.client;

import dev.cacheledger.api.InvalidationRequest;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.KeyRef;
import org.jspecify.annotations.Nullable;

/** What to withdraw, and why. Immutable. */
public final class Invalidation {
    private final @Nullable KeyRef key;
    private final Selector selector;
    private final boolean all;
    private final @Nullable String reason;

    private Invalidation(@Nullable KeyRef key, Selector selector, boolean all, @Nullable String reason) {
        this.key = key;
        this.selector = selector;
        this.all = all;
        this.reason = reason;
    }

    /** Everything under one key. */
    public static Invalidation of(KeyRef key) {
        return of(key, Selector.ANY);
    }

    /** What {@code selector} matches under one key. */
    public static Invalidation of(KeyRef key, Selector selector) {
        return new Invalidation(key, selector, false, null);
    }

    /** What {@code selector} matches. The server refuses an empty one; see {@link #all}. */
    public static Invalidation of(Selector selector) {
        return new Invalidation(selector.id(), selector, false, null);
    }

    /** Everything in the namespace. */
    public static Invalidation all() {
        return new Invalidation(null, Selector.ANY, true, null);
    }

    public Invalidation because(@Nullable String reason) {
        return new Invalidation(key, selector, all, reason);
    }

    InvalidationRequest request(boolean dryRun, boolean purge) {
        return request(dryRun, purge, false, false);
    }

    InvalidationRequest countRequest(boolean purge) {
        return request(true, purge, true, false);
    }

    InvalidationRequest cascadeRequest(boolean dryRun) {
        return request(dryRun, false, false, true);
    }

    private InvalidationRequest request(boolean dryRun, boolean purge, boolean count, boolean cascade) {
        return new InvalidationRequest(
                key,
                selector.parts(),
                selector.writer(),
                selector.run(),
                selector.labels(),
                selector.digest(),
                selector.since(),
                selector.until(),
                all,
                reason,
                dryRun,
                purge,
                count,
                cascade);
    }
}
