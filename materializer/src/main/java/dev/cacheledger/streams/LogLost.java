package dev.cacheledger.streams;

/** The log has lost events, so no fold of it can be right. */
final class LogLost extends RuntimeException {
    private static final long serialVersionUID = 1;

    LogLost(String how) {
        super(how);
    }
}
