package dev.cacheledger.state;

import java.util.Iterator;

/** Rows in the order of their keys, as they stood when the scan began. */
public interface Rows extends Iterator<Row>, AutoCloseable {
    @Override
    void close();
}
