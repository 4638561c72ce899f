package dev.cacheledger.sweep;

import dev.cacheledger.event.Housekeeping;
import java.io.IOException;

/** What forgetting does to the log. Each call blocks until it has taken effect. */
public interface LogEditor {

    /** Returns the record's offset. */
    long append(int partition, Housekeeping step);

    /** Where that is possible, starts a new file, so that a cut at what is now the end frees all before it. */
    void roll(int partition) throws IOException;

    /** Deletes the records before {@code offset}. */
    void cut(int partition, long offset) throws IOException;
}
