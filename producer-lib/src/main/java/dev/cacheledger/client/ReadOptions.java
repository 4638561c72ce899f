package dev.cacheledger.client;

import dev.cacheledger.trust.Signers;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a lookup asks for, and whom it trusts. Immutable. */
public final class ReadOptions extends Options {
    public static final ReadOptions DEFAULT = new ReadOptions(Map.of());

    private ReadOptions(Map<String, Object> values) {
        super(values);
    }

    public ReadOptions withAttributes(Map<String, String> attributes) {
        return new ReadOptions(plusAll("attr.", attributes));
    }

    /** Reads the cache as it stood at a time, and judges expiry by that time. */
    public ReadOptions withAt(@Nullable Instant at) {
        return new ReadOptions(plus("at", at));
    }

    /** Trusts a value only if this many writers have claimed it. */
    public ReadOptions withMinWriters(@Nullable Integer minWriters) {
        return new ReadOptions(plus("minWriters", minWriters));
    }

    public ReadOptions withReviewedOnly(boolean reviewedOnly) {
        return new ReadOptions(plus("reviewedOnly", reviewedOnly));
    }

    /** Accepts an expired value when there is no other. */
    public ReadOptions withAllowStale(boolean allowStale) {
        return new ReadOptions(plus("allowStale", allowStale));
    }

    /** For {@link LedgerClient#entries}: includes each value served that is at most 64 KiB, up to 8 MiB in all. */
    public ReadOptions withValues(boolean values) {
        return new ReadOptions(plus("values", values));
    }

    /**
     * Trusts only what enough of {@code signers} have signed. A download is checked again on the client, so that the
     * server need not be trusted.
     */
    public ReadOptions withTrust(@Nullable Signers signers) {
        return new ReadOptions(plus("trust", signers));
    }

    @Nullable
    Signers signers() {
        return (Signers) get("trust");
    }

    @Nullable
    Instant at() {
        return (Instant) get("at");
    }

    boolean allowsStale() {
        return Boolean.TRUE.equals(get("allowStale"));
    }
}
