package dev.cacheledger.node;

/**
 * How full a data folder is.
 *
 * @param live the state's rows, without what is being replaced
 * @param blobs those that are in the folder
 */
record DiskReading(FolderSizes files, long live, long blobs) {
    /** Writes that no gate slows, such as what a compressed upload unpacks to, stop at this multiple of the budget. */
    private static final double HARD_LIMIT = 1.04;

    /** The log, the state and the snapshots, with the room that a sweep will need. */
    long ledger() {
        return ledger(2 * live);
    }

    /** Everything, with the room that a sweep will need. */
    long total() {
        return ledger() + rest();
    }

    /** The room for a sweep does not count: between its snapshot and its cut of the log, a sweep has already taken it. */
    boolean isFarOver(long budget) {
        return ledger(live) + rest() > HARD_LIMIT * budget;
    }

    private long ledger(long leastForState) {
        return files.log() + files.snapshots() + Math.max(files.state() + files.passing(), leastForState);
    }

    private long rest() {
        return blobs + files.trail() + files.other();
    }
}
