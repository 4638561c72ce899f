package dev.cacheledger.access;

/** A request that its caller may not make. */
public final class Denied extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** What the caller lacks. */
    public enum Kind {
        NO_TOKEN,
        UNKNOWN_TOKEN,
        /** Sending a token, or the same one again, would not help. */
        FORBIDDEN
    }

    private final Kind kind;

    public Denied(Kind kind, String message) {
        super(message, null, false, false);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
