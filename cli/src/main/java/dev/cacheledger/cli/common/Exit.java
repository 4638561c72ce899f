package dev.cacheledger.cli.common;

/** The exit codes. */
public final class Exit {
    public static final int OK = 0;
    /** A miss, a refused write or a failed gate. */
    public static final int NO = 1;

    public static final int USAGE = 2;
    public static final int FAILED = 3;

    private Exit() {}
}
