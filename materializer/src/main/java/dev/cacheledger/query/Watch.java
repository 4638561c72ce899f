package dev.cacheledger.query;

import dev.cacheledger.model.KeyId;
import java.time.Duration;

/** A query that, while it has no news, is held until an event may have touched its key. It can return early. */
public interface Watch<R> extends StateQuery<R> {
    KeyId id();

    Duration timeout();

    boolean isNews(R answer);
}
