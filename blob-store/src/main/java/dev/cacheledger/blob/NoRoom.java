package dev.cacheledger.blob;

import java.io.IOException;

/** There is no space for a write. Nothing was stored, and nothing was lost. */
public final class NoRoom extends IOException {
    private static final long serialVersionUID = 1;

    NoRoom(String why) {
        super(why);
    }

    /** Whether {@code failure} is this, or the operating system's way of saying the same. */
    public static boolean isCauseOf(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            String message = String.valueOf(cause.getMessage());
            if (cause instanceof NoRoom
                    || (cause instanceof IOException
                            && (message.endsWith("No space left on device")
                                    || message.endsWith("Disk quota exceeded")))) {
                return true;
            }
        }
        return false;
    }
}
