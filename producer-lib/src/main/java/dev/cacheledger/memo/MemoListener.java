package dev.cacheledger.memo;

import dev.cacheledger.model.Words;

/** Hears of calls, on whichever thread did the work. What it throws is logged, and does not reach the caller. */
@FunctionalInterface
public interface MemoListener {
    /** What went wrong without failing a call. */
    enum Trouble {
        /** The ledger stopped answering. Told once for each outage. */
        UNREACHABLE,
        /** The ledger refused a lookup or a lease. */
        REFUSED,
        /** A value did not decrypt or decode, and counted as a miss. */
        UNREADABLE,
        /** A result was not saved, since its lease had passed to another or the key was invalidated. */
        FENCED,
        /** A result was not saved, for another reason. */
        UNSAVED,
        /** An early refresh threw. The old value is served until it expires. */
        REFRESH_FAILED
    }

    /** A call is about to return or to throw. */
    void called(CallReport report);

    /** By default this is logged through {@link System.Logger}: a refusal for debugging, the rest as warnings. */
    default void troubled(String function, Trouble trouble, Exception cause) {
        System.getLogger(MemoListener.class.getPackageName())
                .log(
                        trouble == Trouble.REFUSED ? System.Logger.Level.DEBUG : System.Logger.Level.WARNING,
                        function + ": " + Words.of(trouble) + ": " + cause.getMessage());
    }
}
