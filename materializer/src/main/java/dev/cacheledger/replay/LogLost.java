package dev.cacheledger.replay;

/** The log has lost events that no sound snapshot holds, so no fold of it can be right. */
public final class LogLost extends RuntimeException {
    private static final long serialVersionUID = 1;

    public LogLost(String how) {
        super(how);
    }
}
