package dev.cacheledger.blob;

import java.io.IOException;

/** The store did not answer. That says nothing about whether a blob is there, and asking again may succeed. */
public final class StoreUnavailable extends IOException {
    private static final long serialVersionUID = 1;

    StoreUnavailable(String why) {
        super(why);
    }

    StoreUnavailable(String why, Throwable cause) {
        super(why, cause);
    }
}
