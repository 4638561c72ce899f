package dev.cacheledger.ledger;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.query.Unavailable;
import java.time.Instant;
import java.util.List;

/** A request that is well-formed, and that the ledger will not carry out. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The rule that was broken. */
    public enum Kind {
        UNKNOWN_KEY,
        UNKNOWN_RUN,
        UNKNOWN_PARTITION,
        AMBIGUOUS_KEY,
        /** The tool that would be served the value could not read it. */
        UNUSABLE,
        NOT_EMPTY,
        /** An upload needs a reservation that its caller does not hold. */
        NOT_RESERVED,
        /** What was asked for is from before the horizon. */
        FORGOTTEN,
        TOO_LARGE,
        CUT_OFF
    }

    private final Kind kind;
    private final List<String> candidates;

    public Refusal(Kind kind, String message) {
        this(kind, message, List.of());
    }

    Refusal(Kind kind, String message, List<String> candidates) {
        super(message, null, false, false);
        this.kind = kind;
        this.candidates = candidates;
    }

    public static Refusal tooLarge(String what, long limit) {
        return new Refusal(Kind.TOO_LARGE, what + " is larger than the limit of " + Sizes.format(limit));
    }

    public static Refusal beforeHorizon(Instant asked, Instant horizon) {
        return new Refusal(
                Kind.FORGOTTEN,
                asked + " is before the horizon, " + horizon + ", and history before that has been forgotten");
    }

    /** What an exception in a body's stream means: the body was refused, or else it stopped arriving. */
    public static RuntimeException ofBrokenBody(Throwable cause) {
        return cause instanceof BadInput || cause instanceof Refusal || cause instanceof Unavailable
                ? (RuntimeException) cause
                : new Refusal(Kind.CUT_OFF, "the upload was cut off");
    }

    public Kind kind() {
        return kind;
    }

    public List<String> candidates() {
        return candidates;
    }
}
