package dev.cacheledger.state;

import dev.cacheledger.event.Content;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import org.jspecify.annotations.Nullable;

/** The reads of a partition that take a row or two. */
public interface PointReads {

    Cursor cursor();

    @Nullable
    Receipt receipt(Bytes identity);

    /** It has all selectors applied. */
    @Nullable
    Entry entry(Namespace namespace, KeyId id);

    /** The content of the insert at {@code sequence} under a key, unless that has been forgotten. */
    @Nullable
    Content content(Namespace namespace, KeyId id, long sequence);
}
