package dev.cacheledger.client;

import dev.cacheledger.api.Problem;
import org.jspecify.annotations.Nullable;

/** A call that the server refused, or that could not be completed. */
public final class LedgerException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final @Nullable String field;

    LedgerException(int status, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.status = status;
        this.field = null;
    }

    LedgerException(Problem problem) {
        super(problem.detail());
        this.status = problem.status();
        this.field = problem.field();
    }

    /** Whether a shortcode or an id was given that names no key. */
    public boolean isUnknownKey() {
        return status == 404 && "id".equals(field);
    }

    /** The HTTP status, or 0 if there was no usable answer. After 0 or 503, a write may or may not have taken effect. */
    public int status() {
        return status;
    }
}
