/**
 * What the order of the blobs and the state need before they can use RocksDB.
 */
@NullMarked
package dev.cacheledger.rocks;

import org.jspecify.annotations.NullMarked;
