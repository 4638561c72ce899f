package dev.cacheledger.triggers;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Why a lookup or a delivery has no answer. It is never cached, and its message holds no secret. */
public final class TriggerFailure extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** What went wrong. */
    public enum Kind {
        UNKNOWN_REPO,
        UNKNOWN_COMMIT,
        UNUSABLE_FILE,
        UNVERIFIED,
        RATE_LIMITED,
        SOURCE_FAILED
    }

    private final Kind kind;
    private final @Nullable Duration retryAfter;

    TriggerFailure(Kind kind, String message) {
        this(kind, message, null);
    }

    TriggerFailure(Kind kind, String message, @Nullable Duration retryAfter) {
        super(message, null, false, false);
        this.kind = kind;
        this.retryAfter = retryAfter;
    }

    public Kind kind() {
        return kind;
    }

    public @Nullable Duration retryAfter() {
        return retryAfter;
    }
}
