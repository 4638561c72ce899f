package dev.cacheledger.access;

/** A request that its caller may not make. */
public final class Denied extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final boolean identified;

    public Denied(boolean identified, String message) {
        super(message, null, false, false);
        this.identified = identified;
    }

    /** If not, another token might do. */
    public boolean identified() {
        return identified;
    }
}
