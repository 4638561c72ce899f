package dev.cacheledger.query;

/** The ledger cannot answer for certain right now. Asking again may succeed. */
public final class Unavailable extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final boolean overload;

    public Unavailable(String why) {
        this(why, false);
    }

    private Unavailable(String why, boolean overload) {
        super(why, null, false, false);
        this.overload = overload;
    }

    /** A bound was reached. The caller is told at once, since waiting would only add to the load. */
    public static Unavailable overload(String why) {
        return new Unavailable(why, true);
    }

    public boolean isOverload() {
        return overload;
    }
}
