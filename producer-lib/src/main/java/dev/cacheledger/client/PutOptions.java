package dev.cacheledger.client;

import dev.cacheledger.event.Expect;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Verdict;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How to insert. Immutable. What is left unset, the namespace's settings decide. */
public final class PutOptions extends Options {
    public static final PutOptions DEFAULT = new PutOptions(Map.of());

    private PutOptions(Map<String, Object> values) {
        super(values);
    }

    public PutOptions withAttributes(Map<String, String> attributes) {
        return new PutOptions(plusAll("attr.", attributes));
    }

    public PutOptions withTtl(@Nullable Duration ttl) {
        return new PutOptions(plus("ttl", ttl));
    }

    public PutOptions withMode(@Nullable Mode mode) {
        return new PutOptions(plus("mode", mode));
    }

    public PutOptions withVerdict(@Nullable Verdict verdict) {
        return new PutOptions(plus("verdict", verdict));
    }

    /** Has the insert refused unless this is what is being served. */
    public PutOptions withExpect(@Nullable Expect expect) {
        return new PutOptions(plus("expect", expect));
    }

    /** Has the insert refused unless the lease with this {@link Turn#token} still stands. It also releases that lease. */
    public PutOptions withLease(@Nullable Long token) {
        return new PutOptions(plus("lease", token));
    }
}
