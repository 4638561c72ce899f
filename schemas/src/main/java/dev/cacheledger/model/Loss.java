package dev.cacheledger.model;

import org.jspecify.annotations.Nullable;

/** Why a claim is not the one served. The first that applies is the one given. */
public enum Loss {
    INVALIDATED(Reason.INVALIDATED),
    EVICTED(Reason.EVICTED),
    /** It was written in another scope, and has not been reviewed. */
    OUT_OF_SCOPE(Reason.UNTRUSTED),
    /** It lacks an attribute that was asked for. */
    NO_MATCH(Reason.NO_MATCH),
    TOO_FEW_WRITERS(Reason.UNTRUSTED),
    UNREVIEWED(Reason.UNTRUSTED),
    /** Too few of the trusted certificates signed its value. */
    UNSIGNED(Reason.UNTRUSTED),
    /** It has expired, and another claim has not. */
    EXPIRED(null),
    /** Another claim was promoted, or came first. */
    OUTRANKED(null);

    private final @Nullable Reason reason;

    Loss(@Nullable Reason reason) {
        this.reason = reason;
    }

    /** The miss that this loss can cause, or null if a claim can only lose this way to a winner. */
    @Internal
    public @Nullable Reason reason() {
        return reason;
    }
}
