package dev.cacheledger.query;

/** The ledger cannot answer for certain right now. Asking again may succeed. */
public final class Unavailable extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Unavailable(String why) {
        super(why, null, false, false);
    }
}
