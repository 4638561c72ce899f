package dev.cacheledger.wire;

/** A record that no version of cacheledger could apply. Every replay skips it alike. */
public final class Undecodable extends Exception {
    private static final long serialVersionUID = 1;

    public Undecodable(String reason) {
        super(reason, null, false, false);
    }
}
